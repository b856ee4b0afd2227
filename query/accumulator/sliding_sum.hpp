#pragma once

#include <cstdint>

#include "document/number.hpp"
#include "query/numeric/sum.hpp"

namespace shale::query::accumulator {

// A sum that terms can leave again. An infinity, a NaN or a wide type affects it only for as long
// as that term is in it. Anything but a number is ignored.
class SlidingSum {
 public:
  void add(ValueView term);
  void remove(ValueView term);

  int64_t count() const { return count_; }
  // In the narrowest type that suits the terms now in it.
  Value total() const;
  // Null if it is empty.
  Value average() const;

 private:
  // Whether the term is finite.
  bool tally(ValueView term, int change);

  numeric::Sum finite_;
  int64_t count_ = 0;
  int64_t doubles_ = 0;
  int64_t decimals_ = 0;
  int64_t nans_ = 0;
  int64_t positive_infinities_ = 0;
  int64_t negative_infinities_ = 0;
};

inline bool is_finite(ValueView number) {
  return !document::is_nan(number) && !document::is_infinite(number);
}

}  // namespace shale::query::accumulator
