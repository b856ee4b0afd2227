#pragma once

// Text as terms: "The Cafés closed" => "cafe", "close". Index keys are made of these, so a change
// here is a change of the stored format.

#include <string>
#include <string_view>
#include <vector>

#include "query/text/language.hpp"

namespace shale::query::text {

// What tells two words apart. In an index, neither does.
struct Sensitivity {
  bool to_case = false;
  bool to_diacritics = false;
};

// The stems of the text's words, in order, without stop words.
std::vector<std::string> terms_of(std::string_view text, const Language& language,
                                  Sensitivity sensitivity = {});

// The text without the differences that do not count.
std::string folded(std::string_view text, const Language& language, Sensitivity sensitivity);

}  // namespace shale::query::text
