#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "query/calendar/time_zone.hpp"

namespace shale::query::calendar {

// What a parser has read of a date so far. Every failure is a ConversionFailure that quotes the
// text.
class DateFields {
 public:
  // `text` must outlive this.
  explicit DateFields(std::string_view text) : text_(text) {}

  // Takes a piece of the text as the field that `specifier` names. These are $dateFromString's,
  // and:   y  a year, with 00 to 69 in this century and 70 to 99 in the last
  //        a  a weekday's name, which moves the date on to that weekday
  //        p  "am" or "pm", after the hour
  //        o  a day of the year that counts from 1, where j counts from 0
  void set(char specifier, std::string_view piece);

  bool has_date() const { return month_ || iso_year_; }
  bool has_time() const { return has_time_; }
  bool has_zone() const { return offset_.has_value(); }

  int64_t to_date(TimeZone zone) const;

  [[noreturn]] void reject(std::string_view reason) const;

 private:
  int64_t number(std::string_view digits, int64_t min, int64_t max) const;
  int64_t offset(std::string_view piece) const;
  void set_time(char specifier, std::string_view piece);
  void set_day_of_year(int64_t day);
  int64_t days() const;

  std::string_view text_;
  std::optional<int64_t> year_, month_, day_;
  std::optional<int64_t> iso_year_, iso_week_, iso_day_;
  std::optional<Weekday> weekday_;
  bool has_time_ = false;
  int64_t hour_ = 0, minute_ = 0, second_ = 0, millisecond_ = 0;
  std::optional<int64_t> offset_;
};

}  // namespace shale::query::calendar
