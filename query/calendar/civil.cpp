#include "query/calendar/civil.hpp"

namespace shale::query::calendar {
namespace {

// The calendar repeats every 400 years. Counting years from March puts the leap day last, so that
// the months' lengths follow a formula.
constexpr int64_t days_per_era = 146097;
constexpr int64_t days_from_year_0_march_to_1970 = 719468;

int64_t days_before_year(int64_t year_of_era) {
  return year_of_era * 365 + year_of_era / 4 - year_of_era / 100;
}

int64_t days_before_month(int64_t months_after_march) {
  return (153 * months_after_march + 2) / 5;
}

CivilDate civil_from_days(int64_t days) {
  const int64_t shifted = days + days_from_year_0_march_to_1970;
  const int64_t day_of_era = floor_mod(shifted, days_per_era);
  const int64_t leap_days = day_of_era / 1460 - day_of_era / 36524 + day_of_era / 146096;
  const int64_t year_of_era = (day_of_era - leap_days) / 365;
  const int64_t day_of_year = day_of_era - days_before_year(year_of_era);
  const int64_t months_after_march = (5 * day_of_year + 2) / 153;
  const auto month = static_cast<int>((months_after_march + 2) % 12 + 1);
  return {.year = floor_div(shifted, days_per_era) * 400 + year_of_era + (month <= 2 ? 1 : 0),
          .month = month,
          .day = static_cast<int>(day_of_year - days_before_month(months_after_march) + 1)};
}

int64_t days_after_monday(int64_t days) {
  return floor_mod(days + 3, 7);  // 1970-01-01 was a Thursday
}

}  // namespace

int64_t days_from_civil(int64_t year, int64_t month, int64_t day) {
  const int64_t march_year = year + floor_div(month - 3, 12);
  return floor_div(march_year, 400) * days_per_era + days_before_year(floor_mod(march_year, 400)) +
         days_before_month(floor_mod(month - 3, 12)) + day - 1 - days_from_year_0_march_to_1970;
}

int64_t days_from_iso_week(int64_t year, int64_t week, int64_t day) {
  const int64_t in_first_week = days_from_civil(year, 1, 4);
  return in_first_week - days_after_monday(in_first_week) + (week - 1) * 7 + day - 1;
}

int days_in_month(int64_t year, int month) {
  return static_cast<int>(days_from_civil(year, month + 1, 1) - days_from_civil(year, month, 1));
}

DateTime::DateTime(LocalTime time) {
  // Nearly every time fits 64 bits, where division is many times cheaper.
  const auto narrow = static_cast<int64_t>(time);
  days_ = narrow == time ? floor_div(narrow, millis_per_day)
                         : static_cast<int64_t>(floor_div(time, millis_per_day));
  millis_ = static_cast<int64_t>(time - midnight(days_));
}

CivilDate DateTime::date() const {
  return civil_from_days(days_);
}

IsoWeek DateTime::iso_week() const {
  // A week belongs to the year of its Thursday.
  const int64_t after_monday = days_after_monday(days_);
  const int64_t thursday = days_ - after_monday + 3;
  const int64_t year = civil_from_days(thursday).year;
  return {.year = year,
          .week = static_cast<int>((thursday - days_from_civil(year, 1, 1)) / 7 + 1),
          .day = static_cast<int>(after_monday + 1)};
}

Weekday DateTime::weekday() const {
  return static_cast<Weekday>((days_after_monday(days_) + 1) % 7);
}

int DateTime::day_of_year() const {
  return static_cast<int>(days_ - days_from_civil(date().year, 1, 1) + 1);
}

int DateTime::week() const {
  return (day_of_year() + 6 - static_cast<int>(weekday())) / 7;
}

}  // namespace shale::query::calendar
