#pragma once

// Adding, counting and rounding in units of time. A day and the units above it follow the wall
// clock of a time zone; the units below are fixed lengths.

#include <cstdint>
#include <string_view>

#include "query/calendar/time_zone.hpp"

namespace shale::query::calendar {

enum class Unit { millisecond, second, minute, hour, day, week, month, quarter, year };

// Throws FailedToParse for a name that is none of these.
Unit parse_unit(std::string_view name);

// The usual length of a unit no longer than a week.
int64_t millis_in(Unit unit);

// Where the units' boundaries lie.
struct Grid {
  Unit unit;
  TimeZone zone;
  Weekday week_start = Weekday::sunday;
};

// A day that the resulting month lacks becomes its last. Throws when out of range.
int64_t add_units(int64_t date, int64_t amount, Unit unit, TimeZone zone = {});

// How many boundaries lie after `start`, up to `end`. Negative if `end` is the earlier.
int64_t units_between(int64_t start, int64_t end, const Grid& grid);

// The start of the date's bin. Bins are `bin_size` units long, counted from the start of 2000.
int64_t truncate_date(int64_t date, int64_t bin_size, const Grid& grid);

}  // namespace shale::query::calendar
