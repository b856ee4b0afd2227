#pragma once

#include "document/decimal.hpp"
#include "document/vocabulary.hpp"

namespace shale::query::numeric {

enum class Rounding { half_even, toward_zero, up, down };

// The value with exactly `places` digits after the point; if negative, that many zeros before it.
// NaN if the value is not finite, or would need more than 34 digits.
document::Decimal round_to_places(const document::Decimal& value, int places, Rounding rounding);

// The same value with 34 digits.
document::Decimal with_all_digits(const document::Decimal& value);

// Throws MongoDB's error for a double that cannot be truncated to a long.
void check_fits_long(ValueView number);

}  // namespace shale::query::numeric
