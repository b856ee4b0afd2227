#pragma once

#include <cstdint>

#include "document/decimal.hpp"
#include "document/vocabulary.hpp"

namespace shale::query::numeric {

// A sum of doubles that carries its own rounding error along, for about 106 bits of precision.
class CompensatedSum {
 public:
  void add(double value);
  // Exact, although not every long is a double.
  void add_integer(__int128_t value);

  double to_double() const;
  document::Decimal to_decimal() const;

 private:
  double sum_ = 0;
  double error_ = 0;
  double plain_ = 0;  // the answer once an infinity has made the other two NaN
};

// The total of $sum and $avg. Integers are summed exactly, so only the total can overflow.
// Trivially copyable.
class Sum {
 public:
  // Anything but a number is ignored.
  void add(ValueView value);

  // How many numbers were added.
  int64_t count() const { return count_; }
  // In the widest type that was added, or a wider one if it overflows that. 0 if nothing was.
  Value total() const;
  // A decimal if one was added, else a double. Null if nothing was.
  Value average() const;

 private:
  CompensatedSum binary_total() const;

  __int128_t integers_ = 0;
  CompensatedSum doubles_;
  document::Decimal decimals_;
  int64_t count_ = 0;
  Type type_ = Type::int32;
};

}  // namespace shale::query::numeric
