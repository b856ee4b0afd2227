#include "query/calendar/names.hpp"

#include <strings.h>

#include <span>

namespace shale::query::calendar {
namespace {

constexpr std::string_view months[] = {"January",   "February", "March",    "April",
                                       "May",       "June",     "July",     "August",
                                       "September", "October",  "November", "December"};
constexpr std::string_view weekdays[] = {"Sunday",   "Monday", "Tuesday", "Wednesday",
                                         "Thursday", "Friday", "Saturday"};

struct Abbreviation {
  std::string_view name;
  int minutes;
};

constexpr Abbreviation abbreviations[] = {
    {"Z", 0},      {"UTC", 0},    {"UCT", 0},    {"GMT", 0},     {"ACDT", 630},  {"ACST", 570},
    {"ADT", -180}, {"AEDT", 660}, {"AEST", 600}, {"AKDT", -480}, {"AKST", -540}, {"AST", -240},
    {"AWDT", 540}, {"AWST", 480}, {"BST", 60},   {"CAT", 120},   {"CDT", -300},  {"CEST", 120},
    {"CET", 60},   {"CST", -360}, {"EAT", 180},  {"EDT", -240},  {"EEST", 180},  {"EET", 120},
    {"EST", -300}, {"HDT", -540}, {"HKT", 480},  {"HST", -600},  {"IDT", 180},   {"IST", 120},
    {"JST", 540},  {"KST", 510},  {"MDT", -360}, {"MEST", 120},  {"MET", 60},    {"MSD", 240},
    {"MSK", 180},  {"MST", -420}, {"NDT", -150}, {"NST", -210},  {"NZDT", 780},  {"NZST", 720},
    {"PDT", -420}, {"PKT", 300},  {"PST", -480}, {"SAST", 120},  {"SST", -660},  {"WAT", 60},
    {"WEST", 60},  {"WET", 0},    {"WIB", 420},  {"WIT", 540},   {"WITA", 480},
};

// The military zones, one hour apart from UTC-12 to UTC+12.
constexpr std::string_view military_letters = "YXWVUTSRQPONZABCDEFGHIKLM";

bool same_letters(std::string_view left, std::string_view right) {
  return left.size() == right.size() && strncasecmp(left.data(), right.data(), left.size()) == 0;
}

std::optional<int> position_of(std::string_view name, std::span<const std::string_view> names) {
  for (size_t i = 0; i < names.size(); ++i) {
    if (same_letters(name, names[i]) || same_letters(name, names[i].substr(0, 3))) return i;
  }
  return std::nullopt;
}

}  // namespace

std::string_view month_name(int month) {
  return months[month - 1];
}

std::optional<int> month_named(std::string_view name) {
  const auto position = position_of(same_letters(name, "Sept") ? "Sep" : name, months);
  return position ? std::optional(*position + 1) : std::nullopt;
}

std::optional<Weekday> weekday_named(std::string_view name) {
  const auto position = position_of(name, weekdays);
  return position ? std::optional(static_cast<Weekday>(*position)) : std::nullopt;
}

std::optional<int64_t> abbreviated_offset(std::string_view name) {
  for (const Abbreviation& row : abbreviations) {
    if (same_letters(name, row.name)) return row.minutes * millis_per_minute;
  }
  for (int i = 0; i < static_cast<int>(military_letters.size()); ++i) {
    if (same_letters(name, military_letters.substr(i, 1))) return (i - 12) * millis_per_hour;
  }
  return std::nullopt;
}

}  // namespace shale::query::calendar
