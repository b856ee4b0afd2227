#pragma once

#include <vector>

#include "document/vocabulary.hpp"

namespace shale::query {

// An array's elements, for access by position. Views into the array.
inline std::vector<ValueView> values_of(DocView array) {
  std::vector<ValueView> values;
  for (const Element element : array) values.push_back(element.value);
  return values;
}

}  // namespace shale::query
