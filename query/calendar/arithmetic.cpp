#include "query/calendar/arithmetic.hpp"

#include <algorithm>

#include "document/vocabulary.hpp"

namespace shale::query::calendar {
namespace {

constexpr ErrorCode duration_overflow{159, "DurationOverflow"};
constexpr ErrorCode difference_overflow{5166308};
constexpr ErrorCode sum_overflow{5166406};
constexpr ErrorCode bin_distance_overflow{5439000};
constexpr ErrorCode bin_start_overflow{5439001};
constexpr ErrorCode bin_length_overflow{5439002};
constexpr ErrorCode bin_size_unsupported{5439006};
constexpr ErrorCode amount_too_large{5976500};

struct UnitFacts {
  std::string_view name;
  int64_t millis;  // 0 if it is counted in months
  int64_t months;
  int64_t most_per_year;
};

// In the order of Unit.
constexpr UnitFacts units[] = {
    {"millisecond", 1, 0, 366 * millis_per_day},
    {"second", millis_per_second, 0, 366 * 24 * 60 * 60},
    {"minute", millis_per_minute, 0, 366 * 24 * 60},
    {"hour", millis_per_hour, 0, 366 * 24},
    {"day", millis_per_day, 0, 366},
    {"week", 7 * millis_per_day, 0, 53},
    {"month", 0, 1, 12},
    {"quarter", 0, 3, 4},
    {"year", 0, 12, 1},
};

constexpr int64_t years_in_range_of_dates = 584'942'417;
constexpr int64_t largest_calendar_bin = 100'000'000'000;
constexpr int64_t origin_year = 2000;

const UnitFacts& facts(Unit unit) {
  return units[static_cast<int>(unit)];
}

int64_t checked(std::optional<int64_t> date, ErrorCode overflow, std::string_view operation) {
  if (!date) fail(overflow, "{} overflowed", operation);
  return *date;
}

void check_amount(int64_t amount, const UnitFacts& length) {
  const __int128_t limit = __int128_t{years_in_range_of_dates} * length.most_per_year;
  if (amount > limit || amount < -limit) {
    fail(amount_too_large, "invalid dateAdd 'amount' parameter value: {} {}", amount, length.name);
  }
}

LocalTime add_months(const DateTime& time, int64_t months) {
  const CivilDate date = time.date();
  const int64_t year = date.year + floor_div(date.month - 1 + months, 12);
  const auto month = static_cast<int>(floor_mod(date.month - 1 + months, 12) + 1);
  const int day = std::min(date.day, days_in_month(year, month));
  return midnight(days_from_civil(year, month, day)) + time.millis_of_day();
}

// The first day of 2000 on which one of the grid's units starts.
int64_t origin_day(const Grid& grid) {
  const int64_t new_year = days_from_civil(origin_year, 1, 1);
  if (grid.unit != Unit::week) return new_year;
  const auto saturday = static_cast<int>(Weekday::saturday);
  return new_year + floor_mod(static_cast<int>(grid.week_start) - saturday, 7);
}

// Numbers the units of a day or more, from the one that starts on the origin day.
int64_t unit_number(int64_t date, const Grid& grid) {
  const DateTime time = grid.zone.split(date);
  const UnitFacts& unit = facts(grid.unit);
  if (unit.months == 0) {
    return floor_div(time.days() - origin_day(grid), unit.millis / millis_per_day);
  }
  const CivilDate day = time.date();
  return floor_div((day.year - origin_year) * 12 + day.month - 1, unit.months);
}

// The inverse of unit_number.
LocalTime unit_start(int64_t number, const Grid& grid) {
  const UnitFacts& unit = facts(grid.unit);
  if (unit.months == 0) return midnight(origin_day(grid)) + LocalTime{number} * unit.millis;
  return midnight(days_from_civil(origin_year, 1 + number * unit.months, 1));
}

int64_t truncate_to_fixed_bin(int64_t date, int64_t bin_size, const Grid& grid) {
  const auto fit = [](__int128_t millis, ErrorCode overflow) {
    return checked(as_date(millis), overflow, "dateTrunc");
  };
  const int64_t length = fit(__int128_t{bin_size} * millis_in(grid.unit), bin_length_overflow);
  const int64_t origin = *grid.zone.to_date(midnight(origin_day(grid)));
  const int64_t distance = fit(__int128_t{date} - origin, bin_distance_overflow);
  return fit(__int128_t{date} - floor_mod(distance, length), bin_start_overflow);
}

}  // namespace

Unit parse_unit(std::string_view name) {
  for (const UnitFacts& unit : units) {
    if (unit.name == name) return static_cast<Unit>(&unit - units);
  }
  fail(code::failed_to_parse, "unknown time unit value: {}", name);
}

int64_t millis_in(Unit unit) {
  return facts(unit).millis;
}

int64_t add_units(int64_t date, int64_t amount, Unit unit, TimeZone zone) {
  const UnitFacts& length = facts(unit);
  check_amount(amount, length);
  const __int128_t millis = __int128_t{amount} * length.millis;
  const ErrorCode overflow = unit == Unit::millisecond ? duration_overflow : sum_overflow;
  if (unit < Unit::day) return checked(as_date(date + millis), overflow, "dateAdd");
  const LocalTime time = length.months == 0 ? zone.to_local(date) + millis
                                            : add_months(zone.split(date), amount * length.months);
  return checked(zone.to_date(time, date), overflow, "dateAdd");
}

int64_t units_between(int64_t start, int64_t end, const Grid& grid) {
  if (grid.unit >= Unit::day) return unit_number(end, grid) - unit_number(start, grid);
  const int64_t length = millis_in(grid.unit);
  const int64_t start_offset = grid.zone.offset_at(start);
  const int64_t end_offset = grid.zone.offset_at(end);
  const __int128_t on_the_clock = floor_div(LocalTime{end} + end_offset, length) -
                                  floor_div(LocalTime{start} + start_offset, length);
  // Resetting the clocks passes no time.
  const int64_t reset = (end_offset - start_offset) / length;
  return checked(as_date(on_the_clock - reset), difference_overflow, "dateDiff");
}

int64_t truncate_date(int64_t date, int64_t bin_size, const Grid& grid) {
  if (grid.unit < Unit::day) return truncate_to_fixed_bin(date, bin_size, grid);
  if (bin_size > largest_calendar_bin) {
    fail(bin_size_unsupported, "dateTrunc unsupported binSize value");
  }
  const int64_t first_unit = floor_div(unit_number(date, grid), bin_size) * bin_size;
  check_amount(first_unit, facts(grid.unit));
  const LocalTime start = unit_start(first_unit, grid);
  return checked(grid.zone.to_date(start, date), sum_overflow, "dateTrunc");
}

}  // namespace shale::query::calendar
