#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "query/calendar/civil.hpp"

namespace shale::query::calendar {

// UTC, a fixed offset from it, or a zone of the IANA database as ICU has it. Cheap to copy, and
// usable from any thread.
class TimeZone {
 public:
  // UTC.
  TimeZone() = default;
  static TimeZone fixed(int64_t offset_millis);
  // "Europe/London", "+05", "-0330" or "+05:30". Throws for anything else.
  static TimeZone parse(std::string_view text);

  bool is_utc() const { return rules_ == nullptr && offset_ == 0; }

  // How many milliseconds its clocks are ahead of UTC at that instant.
  int64_t offset_at(int64_t date) const { return rules_ == nullptr ? offset_ : look_up(date); }
  LocalTime to_local(int64_t date) const { return LocalTime{date} + offset_at(date); }
  DateTime split(int64_t date) const { return DateTime(to_local(date)); }

  // The instant at which its clocks show `time`; nothing if that is beyond the range of dates. A
  // time that a change of offset skips is read with the earlier offset, and one that it repeats
  // with the later.
  std::optional<int64_t> to_date(LocalTime time) const;
  // The same, but a repeated time keeps the offset of the date `origin` if it can.
  std::optional<int64_t> to_date(LocalTime time, int64_t origin) const;

 private:
  struct Rules;

  static const Rules* find_rules(std::string_view name);
  int64_t look_up(int64_t date) const;

  const Rules* rules_ = nullptr;  // lives as long as the process
  int64_t offset_ = 0;
};

}  // namespace shale::query::calendar
