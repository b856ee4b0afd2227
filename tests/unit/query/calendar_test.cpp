#include <gtest/gtest.h>

#include <ctime>
#include <limits>
#include <random>

#include "query/calendar/arithmetic.hpp"
#include "query/calendar/format.hpp"
#include "query/calendar/parse.hpp"

namespace shale::query::calendar {
namespace {

constexpr int64_t year_10000 = 253'402'300'800'000;

TEST(Calendar, AgreesWithTheCLibraryOverAllDates) {
  std::mt19937_64 random(1);
  for (int i = 0; i < 20'000; ++i) {
    const int64_t date = static_cast<int64_t>(random()) >> (random() % 32);
    const std::time_t seconds = floor_div(date, millis_per_second);
    std::tm expected{};
    ASSERT_NE(gmtime_r(&seconds, &expected), nullptr);
    char weeks[64];
    std::strftime(weeks, sizeof weeks, "%-U %-V %u", &expected);

    const DateTime time(date);
    const auto [year, month, day] = time.date();
    const IsoWeek iso = time.iso_week();
    ASSERT_EQ(std::tuple(year - 1900, month - 1, day, time.day_of_year() - 1, time.hour()),
              std::tuple(expected.tm_year, expected.tm_mon, expected.tm_mday, expected.tm_yday,
                         expected.tm_hour))
        << date;
    ASSERT_EQ(std::to_string(time.week()) + ' ' + std::to_string(iso.week) + ' ' +
                  std::to_string(iso.day),
              weeks);
    ASSERT_EQ(days_from_civil(year, month, day), time.days());
    ASSERT_EQ(days_from_iso_week(iso.year, iso.week, iso.day), time.days());
  }
}

TEST(Calendar, ReadsBackWhatItWrites) {
  std::mt19937_64 random(2);
  const TimeZone zone = TimeZone::parse("-09:30");
  for (int i = 0; i < 2'000; ++i) {
    const auto date = static_cast<int64_t>(random() % year_10000);
    ASSERT_EQ(parse_date(format_date(date)), date);
    ASSERT_EQ(parse_date(format_date(date, "%B %d, %Y %H:%M:%S.%L %z", zone)), date);
    constexpr std::string_view by_week = "%G %V %u %H%M%S%L %Z";
    ASSERT_EQ(parse_date_as(format_date(date, by_week, zone), by_week), date);
  }
}

TEST(Calendar, ABinStartsNoLaterThanItsDatesAndLessThanItsSizeBefore) {
  std::mt19937_64 random(3);
  for (int i = 0; i < 5'000; ++i) {
    const Grid grid{static_cast<Unit>(random() % 9),
                    TimeZone::parse(i % 2 == 0 ? "Europe/Paris" : "+05:45"),
                    static_cast<Weekday>(random() % 7)};
    const auto date = static_cast<int64_t>(random() % year_10000);
    const auto size = static_cast<int64_t>(1 + random() % 10);
    const int64_t start = truncate_date(date, size, grid);
    ASSERT_LE(start, date);
    ASSERT_LT(units_between(start, date, grid), size);
    ASSERT_EQ(truncate_date(start, size, grid), start);
  }
}

TEST(Calendar, TimeZonesReachBothEndsOfTheRangeOfDates) {
  const TimeZone zone = TimeZone::parse("Europe/Berlin");
  for (const int64_t date :
       {std::numeric_limits<int64_t>::min(), std::numeric_limits<int64_t>::max()}) {
    EXPECT_EQ(zone.to_date(zone.to_local(date)), date);
  }
  // The last date is in August.
  EXPECT_EQ(zone.offset_at(std::numeric_limits<int64_t>::max()), 2 * millis_per_hour);
  EXPECT_FALSE(zone.to_date(zone.to_local(std::numeric_limits<int64_t>::max()) + 1));
}

}  // namespace
}  // namespace shale::query::calendar
