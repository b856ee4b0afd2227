#pragma once

#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "query/text/tokenizer.hpp"

namespace shale::query::text {

// What a $search string asks for: coffee "ice cream" -decaf -"instant mix"
struct SearchString {
  SearchString(std::string_view search, const Language& language, Sensitivity sensitivity);

  // The wanted terms as an index holds them.
  std::set<std::string> keys;
  // A document must have one of these, which include the words of the phrases.
  std::set<std::string> terms;
  std::set<std::string> negated_terms;
  // It must have all of these.
  std::vector<std::string> phrases;
  std::vector<std::string> negated_phrases;
};

}  // namespace shale::query::text
