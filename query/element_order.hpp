#pragma once

// The order in which $sortArray and $push put an array's elements. Unlike a sort of documents, it
// compares an array in a field as a whole.

#include <vector>

#include "query/sort.hpp"

namespace shale::query {

class ElementOrder {
 public:
  struct Errors {
    ErrorCode bad_pattern = code::bad_value;
    ErrorCode bad_number = code::bad_value;
    ErrorCode bad_type = code::bad_value;
  };

  // `spec` is 1 or -1 for whole elements, or {path: 1 or -1, ...} for their fields.
  ElementOrder(ValueView spec, const Errors& errors);

  // Stable. A field that is not there counts as null.
  void sort(std::vector<ValueView>& elements, const Collator* collator) const;

 private:
  SortOrder fields_;  // an empty path stands for the whole element
};

}  // namespace shale::query
