#pragma once

#include "document/view.hpp"

namespace shale::document {

class Collator;

// MongoDB's total order: by type_rank, then by value. Numbers compare exactly across their types,
// with NaN lowest and equal to itself. Missing equals undefined. Returns <0, 0 or >0.
int compare(ValueView left, ValueView right, const Collator* collator = nullptr);

inline bool equal(ValueView left, ValueView right, const Collator* collator = nullptr) {
  return compare(left, right, collator) == 0;
}

// For std::sort and std::set. For hashing, use ordered_key().
struct ValueLess {
  const Collator* collator = nullptr;

  bool operator()(ValueView left, ValueView right) const {
    return compare(left, right, collator) < 0;
  }
};

}  // namespace shale::document
