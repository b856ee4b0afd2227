#pragma once

#include "document/decimal.hpp"

namespace shale::query::numeric {

enum class Rounding { half_even, toward_zero, up, down };

// The value with exactly `places` digits after the point; if negative, that many zeros before it.
// NaN if the value is not finite, or would need more than 34 digits.
document::Decimal round_to_places(const document::Decimal& value, int places, Rounding rounding);

}  // namespace shale::query::numeric
