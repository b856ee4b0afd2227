#include "query/numeric/arithmetic.hpp"

#include <cmath>
#include <functional>
#include <limits>

#include "document/intel_decimal.hpp"
#include "document/number.hpp"
#include "query/numeric/rounding.hpp"

namespace shale::query::numeric {
namespace {

using document::from_intel;
using document::to_double;
using document::to_intel;

constexpr int double_digits = 15;

int digit_count(const Decimal& value) {
  int count = 0;
  for (__uint128_t rest = value.parts().coefficient; rest != 0; rest /= 10) ++count;
  return count;
}

Decimal with_double_digits(const Decimal& value) {
  const int exponent = value.parts().exponent + digit_count(value) - double_digits;
  const Decimal rounded = round_to_places(value, -exponent, Rounding::half_even);
  // Rounding 9.99...9 up adds a digit.
  return digit_count(rounded) == double_digits ? rounded : with_double_digits(rounded);
}

template <typename Operation>
Value promote_and_apply(ValueView left, ValueView right, Operation operation) {
  const Type type = widest(left.type(), right.type());
  if (type == Type::decimal) return operation(to_decimal(left), to_decimal(right));
  if (type != Type::float64) {
    const __int128_t exact = operation(__int128_t{left.as_integer()}, right.as_integer());
    if (exact >= std::numeric_limits<int64_t>::min() &&
        exact <= std::numeric_limits<int64_t>::max()) {
      return integer_result(static_cast<int64_t>(exact), type);
    }
  }
  return operation(to_double(left), to_double(right));
}

}  // namespace

Type widest(Type left, Type right) {
  for (const Type type : {Type::decimal, Type::float64, Type::int64}) {
    if (left == type || right == type) return type;
  }
  return Type::int32;
}

Decimal to_decimal(ValueView number) {
  const Decimal exact = document::to_exact_decimal(number);
  if (!number.is(Type::float64) || !exact.is_finite() || exact.is_zero()) return exact;
  return with_double_digits(exact);
}

Value add(ValueView left, ValueView right) {
  return promote_and_apply(left, right, std::plus());
}

Value subtract(ValueView left, ValueView right) {
  return promote_and_apply(left, right, std::minus());
}

Value multiply(ValueView left, ValueView right) {
  return promote_and_apply(left, right, std::multiplies());
}

Value divide(ValueView dividend, ValueView divisor) {
  if (widest(dividend.type(), divisor.type()) == Type::decimal) {
    return to_decimal(dividend) / to_decimal(divisor);
  }
  return to_double(dividend) / to_double(divisor);
}

Value remainder(ValueView dividend, ValueView divisor) {
  const Type type = widest(dividend.type(), divisor.type());
  if (type == Type::decimal) {
    _IDEC_flags flags = 0;
    return from_intel(
        bid128_fmod(to_intel(to_decimal(dividend)), to_intel(to_decimal(divisor)), &flags));
  }
  if (type == Type::float64) return std::fmod(to_double(dividend), to_double(divisor));
  // The processor traps on the least long % -1.
  const int64_t modulus = divisor.as_integer();
  return integer_result(modulus == -1 ? 0 : dividend.as_integer() % modulus, type);
}

}  // namespace shale::query::numeric
