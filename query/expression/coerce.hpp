#pragma once

// The conversions that operators apply unasked. For conditions, see document::is_truthy.

#include <cstdint>
#include <string>

#include "document/vocabulary.hpp"

namespace shale::query::expression {

// The text of a string, symbol, code, number, date or timestamp, as $toLower and $substr read it;
// empty for a nullish value. Throws for other types.
std::string coerce_to_string(ValueView value);

// The milliseconds since 1970 of a date, timestamp or ObjectId. Throws for other types.
int64_t coerce_to_date(ValueView value);

}  // namespace shale::query::expression
