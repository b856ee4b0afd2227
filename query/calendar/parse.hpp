#pragma once

// Text as dates. Both functions throw ConversionFailure for text that is no complete date, and for
// text that names a time zone when `zone` is not UTC.

#include <cstdint>
#include <string_view>

#include "query/calendar/time_zone.hpp"

namespace shale::query::calendar {

// Any of the usual notations: "2024-06-15T12:00:00.5+02:00", "June 15, 2024 4pm EST", "6/15/2024".
int64_t parse_date(std::string_view text, TimeZone zone = {});

// `format` is that of $dateFromString, and must have passed check_input_format.
int64_t parse_date_as(std::string_view text, std::string_view format, TimeZone zone = {});

}  // namespace shale::query::calendar
