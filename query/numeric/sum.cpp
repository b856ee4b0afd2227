#include "query/numeric/sum.hpp"

#include <cmath>

#include "query/numeric/arithmetic.hpp"

namespace shale::query::numeric {

// Dekker's two-sum folds the error so far into the new term, then Knuth's adds that to the sum.
void CompensatedSum::add(double value) {
  plain_ += value;
  const double term = value + error_;
  error_ -= term - value;
  const double sum = sum_ + term;
  const double sum_part = sum - term;
  error_ += (sum_ - sum_part) + (term - (sum - sum_part));
  sum_ = sum;
}

void CompensatedSum::add_integer(__int128_t value) {
  while (value != 0) {
    const auto leading_bits = static_cast<double>(value);
    add(leading_bits);
    value -= static_cast<__int128_t>(leading_bits);
  }
}

double CompensatedSum::to_double() const {
  return std::isnan(sum_) ? plain_ : sum_;
}

Decimal CompensatedSum::to_decimal() const {
  if (!std::isfinite(sum_)) return Decimal::from_double(plain_);
  return Decimal::from_double(sum_) + Decimal::from_double(error_);
}

void Sum::add(ValueView value) {
  switch (value.type()) {
    case Type::int32:
    case Type::int64: integers_ += value.as_integer(); break;
    case Type::float64: doubles_.add(value.as_double()); break;
    case Type::decimal: decimals_ = decimals_ + value.as_decimal(); break;
    default: return;
  }
  if (value.type() != type_) type_ = widest(type_, value.type());
  ++count_;
}

CompensatedSum Sum::binary_total() const {
  CompensatedSum total = doubles_;
  total.add_integer(integers_);
  return total;
}

Value Sum::total() const {
  if (type_ == Type::decimal) return decimals_ + binary_total().to_decimal();
  const auto narrowed = static_cast<int64_t>(integers_);
  if (type_ != Type::float64 && narrowed == integers_) return integer_result(narrowed, type_);
  return binary_total().to_double();
}

Value Sum::average() const {
  return count_ == 0 ? Value::null() : divide(total(), Value(count_));
}

}  // namespace shale::query::numeric
