#pragma once

#include <string>

#include "document/vocabulary.hpp"

namespace shale::transfer::json {

struct Style {
  // Every number and date in its wrapper. Otherwise only those whose type would be lost without it,
  // so either way the text reads back as the same value.
  bool canonical = false;
  bool pretty = false;
  // Lets {$regex, $options} through. It reads back as a regex, which to a filter is the same.
  bool holds_filters = false;
};

// Extended JSON, version 2. Throws BadRecord for text that is not UTF-8, and for an object that
// would read back as a wrapper.
std::string print(ValueView value, Style style = {});

// The shortest text that reads back as this double, and not as an integer.
std::string print_double(double value);

}  // namespace shale::transfer::json
