#pragma once

// The proleptic Gregorian calendar, over every date that BSON can hold. Nothing here knows of time
// zones: a local time is what a wall clock shows.

#include <cstdint>
#include <optional>

namespace shale::query::calendar {

constexpr int64_t millis_per_second = 1000;
constexpr int64_t millis_per_minute = 60 * millis_per_second;
constexpr int64_t millis_per_hour = 60 * millis_per_minute;
constexpr int64_t millis_per_day = 24 * millis_per_hour;

// Milliseconds since a wall clock showed 1970-01-01T00:00. Wider than a date, so that an offset
// or a span can be added first and the range checked once, at the end.
using LocalTime = __int128_t;

// Division that rounds toward minus infinity, and its remainder. The divisor must be positive.
template <typename Integer>
constexpr Integer floor_div(Integer dividend, int64_t divisor) {
  return dividend / divisor - (dividend % divisor < 0 ? 1 : 0);
}

template <typename Integer>
constexpr int64_t floor_mod(Integer dividend, int64_t divisor) {
  const auto rest = static_cast<int64_t>(dividend % divisor);
  return rest < 0 ? rest + divisor : rest;
}

enum class Weekday { sunday, monday, tuesday, wednesday, thursday, friday, saturday };

struct CivilDate {
  int64_t year;
  int month;  // from 1
  int day;    // from 1
};

struct IsoWeek {
  int64_t year;
  int week;  // from 1
  int day;   // Monday is 1, Sunday 7
};

// Days since 1970-01-01. Months, weeks and days out of their range carry over, in either direction.
int64_t days_from_civil(int64_t year, int64_t month, int64_t day);
int64_t days_from_iso_week(int64_t year, int64_t week, int64_t day);

int days_in_month(int64_t year, int month);

// A local time split into its day and its time of day.
class DateTime {
 public:
  explicit DateTime(LocalTime time);

  // Since 1970-01-01.
  int64_t days() const { return days_; }
  int64_t millis_of_day() const { return millis_; }

  CivilDate date() const;
  IsoWeek iso_week() const;
  Weekday weekday() const;
  // From 1.
  int day_of_year() const;
  // Week 1 starts on the year's first Sunday; the days before it are week 0.
  int week() const;

  int hour() const { return static_cast<int>(millis_ / millis_per_hour); }
  int minute() const { return static_cast<int>(millis_ / millis_per_minute % 60); }
  int second() const { return static_cast<int>(millis_ / millis_per_second % 60); }
  int millisecond() const { return static_cast<int>(millis_ % millis_per_second); }

 private:
  int64_t days_;
  int64_t millis_;
};

inline LocalTime midnight(int64_t days) {
  return LocalTime{days} * millis_per_day;
}

// Nothing if the count is beyond the range of dates.
inline std::optional<int64_t> as_date(__int128_t millis) {
  const auto date = static_cast<int64_t>(millis);
  return date == millis ? std::optional(date) : std::nullopt;
}

}  // namespace shale::query::calendar
