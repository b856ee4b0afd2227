#pragma once

// Dates as text. Only the years 0 to 9999 have one; others throw.

#include <cstdint>
#include <string>
#include <string_view>

#include "query/calendar/time_zone.hpp"

namespace shale::query::calendar {

constexpr std::string_view iso_format = "%Y-%m-%dT%H:%M:%S.%LZ";

// Throw unless each % starts a specifier that format_date, or parse_date, knows.
void check_output_format(std::string_view format);
void check_input_format(std::string_view format);

// `format` is that of $dateToString, and must have passed check_output_format.
std::string format_date(int64_t date, std::string_view format = iso_format, TimeZone zone = {});

}  // namespace shale::query::calendar
