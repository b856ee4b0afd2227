#include "query/calendar/date_fields.hpp"

#include <charconv>
#include <string>

#include "document/vocabulary.hpp"
#include "query/calendar/names.hpp"

namespace shale::query::calendar {
namespace {

constexpr int64_t last_year = 292'278'994;

}  // namespace

void DateFields::reject(std::string_view reason) const {
  fail(code::conversion_failure, "Error parsing date string '{}'; {}", text_, reason);
}

int64_t DateFields::number(std::string_view digits, int64_t min, int64_t max) const {
  if (digits.starts_with('+')) digits.remove_prefix(1);
  int64_t value = 0;
  const auto [end, error] = std::from_chars(digits.begin(), digits.end(), value);
  if (error != std::errc() || end != digits.end()) reject("A number could not be found");
  if (value < min || value > max) reject("The parsed date or time was invalid");
  return value;
}

// An abbreviation, or a sign and then H, HH, HMM, HHMM, HHMMSS or the same with colons.
int64_t DateFields::offset(std::string_view piece) const {
  if (piece.starts_with("GMT+") || piece.starts_with("GMT-")) piece.remove_prefix(3);
  if (!piece.starts_with('+') && !piece.starts_with('-')) {
    if (const auto known = abbreviated_offset(piece)) return *known;
    reject("passing a time zone identifier as part of the string is not allowed");
  }
  std::string_view rest = piece.substr(1);
  size_t width = rest.find(':');
  if (width == std::string_view::npos) width = 2 - rest.size() % 2;
  int64_t total = 0;
  for (const int64_t unit : {millis_per_hour, millis_per_minute, millis_per_second}) {
    total += number(rest.substr(0, width), 0, 99) * unit;
    rest.remove_prefix(std::min(width, rest.size()));
    if (rest.empty()) return piece[0] == '-' ? -total : total;
    if (rest[0] == ':') rest.remove_prefix(1);
    width = 2;
  }
  reject("The time zone offset is invalid");
}

void DateFields::set(char specifier, std::string_view piece) {
  switch (specifier) {
    case 'Y': year_ = number(piece, -last_year, last_year); break;
    case 'y':
      year_ = number(piece, 0, 9999);
      if (piece.size() < 4 && *year_ < 100) *year_ += *year_ < 70 ? 2000 : 1900;
      break;
    case 'm': month_ = number(piece, 1, 12); break;
    case 'b':
    case 'B':
      month_ = month_named(piece);
      if (!month_) reject("A textual month could not be found");
      break;
    case 'd': day_ = number(piece, 1, 31); break;
    case 'j': set_day_of_year(number(piece, 0, 999) + 1); break;
    case 'o': set_day_of_year(number(piece, 1, 366)); break;
    case 'G': iso_year_ = number(piece, 0, 9999); break;
    case 'V': iso_week_ = number(piece, 1, 53); break;
    case 'u': iso_day_ = number(piece, 1, 7); break;
    case 'a': weekday_ = weekday_named(piece); break;
    case 'z': offset_ = offset(piece); break;
    case 'Z': offset_ = number(piece, -9999, 9999) * millis_per_minute; break;
    default: set_time(specifier, piece);
  }
}

void DateFields::set_time(char specifier, std::string_view piece) {
  has_time_ = true;
  switch (specifier) {
    case 'H': hour_ = number(piece, 0, 23); break;
    case 'M': minute_ = number(piece, 0, 59); break;
    case 'S': second_ = number(piece, 0, 59); break;
    case 'p': hour_ = hour_ % 12 + (piece[0] == 'p' || piece[0] == 'P' ? 12 : 0); break;
    default:
      millisecond_ = number(piece.substr(0, 3), 0, 999);
      for (size_t digits = piece.size(); digits < 3; ++digits) millisecond_ *= 10;
  }
}

void DateFields::set_day_of_year(int64_t day) {
  if (!year_) reject("A 'day of year' can only come after a year has been found");
  const CivilDate date = DateTime(midnight(days_from_civil(*year_, 1, day))).date();
  year_ = date.year;
  month_ = date.month;
  day_ = date.day;
}

int64_t DateFields::days() const {
  if (iso_year_ || iso_week_ || iso_day_) {
    if (!iso_year_ || year_ || month_ || day_) {
      reject("Mixing of ISO dates with natural dates is not allowed");
    }
    return days_from_iso_week(*iso_year_, iso_week_.value_or(1), iso_day_.value_or(1));
  }
  if (!year_ || !month_ || !day_) {
    fail(code::conversion_failure,
         "an incomplete date/time string has been found, with elements missing: \"{}\"", text_);
  }
  if (*day_ > days_in_month(*year_, static_cast<int>(*month_))) {
    reject("The parsed date was invalid");
  }
  return days_from_civil(*year_, *month_, *day_);
}

int64_t DateFields::to_date(TimeZone zone) const {
  int64_t day = days();
  if (weekday_) {
    const Weekday actual = DateTime(midnight(day)).weekday();
    day += floor_mod(static_cast<int>(*weekday_) - static_cast<int>(actual), 7);
  }
  if (offset_ && !zone.is_utc()) {
    fail(code::conversion_failure,
         "you cannot pass in a date/time string with time zone information together with a "
         "timezone argument");
  }
  const LocalTime time = midnight(day) + hour_ * millis_per_hour + minute_ * millis_per_minute +
                         second_ * millis_per_second + millisecond_;
  const auto date = (offset_ ? TimeZone::fixed(*offset_) : zone).to_date(time);
  if (!date) reject("The date is out of range");
  return *date;
}

}  // namespace shale::query::calendar
