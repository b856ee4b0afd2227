#include "query/calendar/time_zone.hpp"

#include <unicode/basictz.h>
#include <unicode/strenum.h>

#include <algorithm>
#include <memory>
#include <mutex>
#include <string>
#include <unordered_map>

#include "document/vocabulary.hpp"

namespace shale::query::calendar {
namespace {

constexpr ErrorCode unknown_time_zone{40485};

// ICU also knows Java's names, such as "PST", which the IANA database lacks.
bool is_iana_name(std::string_view name) {
  constexpr std::string_view short_names[] = {"CET", "EET", "EST", "GMT", "HST", "MET", "MST",
                                              "PRC", "ROC", "ROK", "UCT", "UTC", "WET"};
  if (name.size() != 3) return !name.starts_with("SystemV/");
  return std::find(std::begin(short_names), std::end(short_names), name) != std::end(short_names);
}

// ICU's years are narrower than ours. A zone's rules are constant in the far past, and in the far
// future they repeat with the calendar.
UDate within_icu_range(LocalTime time) {
  constexpr int64_t era = 146097 * millis_per_day;
  if (time < -era) return -era;
  return static_cast<UDate>(time < 2 * era ? static_cast<int64_t>(time)
                                           : era + floor_mod(time, era));
}

std::optional<int> two_digits(std::string_view text) {
  const auto is_digit = [](char letter) { return letter >= '0' && letter <= '9'; };
  if (text.size() != 2 || !is_digit(text[0]) || !is_digit(text[1])) return std::nullopt;
  return (text[0] - '0') * 10 + (text[1] - '0');
}

std::optional<int64_t> parse_offset(std::string_view text) {
  if (text.size() < 3 || (text[0] != '+' && text[0] != '-')) return std::nullopt;
  const std::string_view rest = text.substr(3);
  const auto hours = two_digits(text.substr(1, 2));
  const auto minutes = rest.empty() ? 0 : two_digits(rest.substr(rest[0] == ':' ? 1 : 0));
  if (!hours || !minutes) return std::nullopt;
  return (*hours * millis_per_hour + *minutes * millis_per_minute) * (text[0] == '-' ? -1 : 1);
}

}  // namespace

struct TimeZone::Rules {
  std::once_flag loaded;
  std::unique_ptr<const icu::BasicTimeZone> zone;
};

const TimeZone::Rules* TimeZone::find_rules(std::string_view name) {
  // The names never change once listed, so look-ups take no lock.
  static auto& by_name = *[] {
    auto* all = new std::unordered_map<std::string, Rules>();
    UErrorCode status = U_ZERO_ERROR;
    const std::unique_ptr<icu::StringEnumeration> ids(icu::TimeZone::createEnumeration(status));
    while (const char* id = ids ? ids->next(nullptr, status) : nullptr) {
      if (is_iana_name(id)) all->try_emplace(id);
    }
    return all;
  }();
  const auto found = by_name.find(std::string(name));
  if (found == by_name.end()) return nullptr;
  Rules& rules = found->second;
  std::call_once(rules.loaded, [&] {
    const auto id = icu::UnicodeString::fromUTF8(found->first);
    rules.zone.reset(static_cast<icu::BasicTimeZone*>(icu::TimeZone::createTimeZone(id)));
  });
  return &rules;
}

TimeZone TimeZone::fixed(int64_t offset_millis) {
  TimeZone zone;
  zone.offset_ = offset_millis;
  return zone;
}

TimeZone TimeZone::parse(std::string_view text) {
  if (text == "UTC") return {};
  if (const auto offset = parse_offset(text)) return fixed(*offset);
  TimeZone zone;
  zone.rules_ = find_rules(text);
  if (zone.rules_ == nullptr) {
    fail(unknown_time_zone, "unrecognized time zone identifier: \"{}\"", text);
  }
  return zone;
}

int64_t TimeZone::look_up(int64_t date) const {
  int32_t standard = 0;
  int32_t daylight = 0;
  UErrorCode status = U_ZERO_ERROR;
  rules_->zone->getOffset(within_icu_range(date), /*local=*/false, standard, daylight, status);
  return standard + daylight;
}

std::optional<int64_t> TimeZone::to_date(LocalTime time) const {
  int32_t standard = 0;
  int32_t daylight = 0;
  if (rules_ != nullptr) {
    UErrorCode status = U_ZERO_ERROR;
    rules_->zone->getOffsetFromLocal(within_icu_range(time), UCAL_TZ_LOCAL_FORMER,
                                     UCAL_TZ_LOCAL_LATTER, standard, daylight, status);
  }
  return as_date(time - offset_ - standard - daylight);
}

std::optional<int64_t> TimeZone::to_date(LocalTime time, int64_t origin) const {
  const auto date = as_date(time - offset_at(origin));
  return date && to_local(*date) == time ? date : to_date(time);
}

}  // namespace shale::query::calendar
