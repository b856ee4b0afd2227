#include "query/numeric/rounding.hpp"

#include <cmath>

#include "document/intel_decimal.hpp"
#include "document/number.hpp"

namespace shale::query::numeric {
namespace {

using document::Decimal;

_IDEC_round intel_mode(Rounding rounding) {
  switch (rounding) {
    case Rounding::toward_zero: return BID_ROUNDING_TO_ZERO;
    case Rounding::up: return BID_ROUNDING_UP;
    case Rounding::down: return BID_ROUNDING_DOWN;
    case Rounding::half_even: break;
  }
  return BID_ROUNDING_TO_NEAREST;
}

}  // namespace

Decimal round_to_places(const Decimal& value, int places, Rounding rounding) {
  const Decimal unit = Decimal::from_parts({.coefficient = 1, .exponent = -places});
  _IDEC_flags flags = 0;
  return document::from_intel(
      bid128_quantize(to_intel(value), to_intel(unit), intel_mode(rounding), &flags));
}

Decimal with_all_digits(const Decimal& value) {
  return value + Decimal::from_parts({.exponent = Decimal::min_exponent});
}

void check_fits_long(ValueView number) {
  constexpr ErrorCode double_beyond_long{31109};
  if (number.is(Type::float64) && !document::exact_int64(Value(std::trunc(number.as_double())))) {
    fail(double_beyond_long, "{} is not within the range of a long", number.as_double());
  }
}

}  // namespace shale::query::numeric
