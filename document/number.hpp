#pragma once

// Reading any of the four number types as another.

#include <cstdint>
#include <optional>

#include "document/decimal.hpp"
#include "document/view.hpp"

namespace shale::document {

// These three need a number.
double to_double(ValueView number);
// A double keeps 34 digits: the reading that comparisons use.
Decimal to_exact_decimal(ValueView number);
// Truncates toward zero and stops at int64's limits. NaN is 0.
int64_t to_int64_saturated(ValueView number);

// The value, if it is a number of any type that equals an int64 (or an int32).
std::optional<int64_t> exact_int64(ValueView value);
std::optional<int32_t> exact_int32(ValueView value);

bool is_nan(ValueView value);
bool is_infinite(ValueView value);
// False for missing, null, undefined, false and zero; true for all else.
bool is_truthy(ValueView value);

}  // namespace shale::document
