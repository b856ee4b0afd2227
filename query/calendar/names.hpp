#pragma once

// The English names of months and weekdays. Look-ups ignore case, and take the first three letters
// for the whole name.

#include <optional>
#include <string_view>

#include "query/calendar/civil.hpp"

namespace shale::query::calendar {

std::string_view month_name(int month);
std::optional<int> month_named(std::string_view name);
std::optional<Weekday> weekday_named(std::string_view name);

// The offset from UTC, in milliseconds, of an abbreviation such as "CEST" or a military letter.
std::optional<int64_t> abbreviated_offset(std::string_view name);

}  // namespace shale::query::calendar
