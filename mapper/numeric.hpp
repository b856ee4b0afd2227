#pragma once

// Decimal128 to and from the binary format of PostgreSQL's numeric: four 16-bit fields (the number
// of digits, the first digit's power of 10,000, the sign, the decimal places to show), and then
// digits in base 10,000.

#include <string>
#include <string_view>

#include "document/decimal.hpp"

namespace shale::mapper {

// The numeric is always equal in value. It cannot show a positive exponent or a negative zero.
void append_numeric(std::string& out, const document::Decimal& value);

// Rounds a numeric of more than 34 digits.
document::Decimal read_numeric(std::string_view encoded);

}  // namespace shale::mapper
