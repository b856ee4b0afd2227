#include "query/numeric/rounding.hpp"

#include "document/intel_decimal.hpp"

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

}  // namespace shale::query::numeric
