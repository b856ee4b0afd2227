// Dates to their parts and back: $year to $millisecond, $dateToParts and $dateFromParts.

#include <array>
#include <utility>

#include "query/expression/coerce.hpp"
#include "query/expression/dates/arguments.hpp"
#include "query/expression/parser.hpp"

namespace shale::query::expression {
namespace {

using calendar::DateTime;

constexpr ErrorCode duration_overflow{159, "DurationOverflow"};
constexpr ErrorCode part_out_of_range{31034};
constexpr ErrorCode iso_year_out_of_range{31095};
constexpr ErrorCode year_with_iso_parts{40489};
constexpr ErrorCode part_not_whole{40515};
constexpr ErrorCode year_left_out{40516};
constexpr ErrorCode iso_flag_not_boolean{40521};
constexpr ErrorCode year_out_of_range{40523};
constexpr ErrorCode iso_year_with_natural_parts{40525};
constexpr ErrorCode part_takes_one_operand{40536};

// A date, [a date], or {date, timezone}.
void parse_part(ValueView spec, Parser& parser, Expression& call) {
  if (spec.is_object() && !spec.as_document().front().key.starts_with('$')) {
    return parser.parse_operands(spec, call);
  }
  if (spec.is_array()) {
    if (spec.as_document().count() != 1) {
      fail(part_takes_one_operand, "{} accepts exactly one argument if given an array",
           call.operator_name());
    }
    spec = spec.as_document().front().value;
  }
  call.operands = {parser.parse(spec), Expression()};
}

template <auto Part>
Value part_of_date(const Operands& operands) {
  const Value date = operands[0];
  if (date.is_nullish()) return Value::null();
  const auto zone = time_zone_at(operands, 1);
  if (!zone) return Value::null();
  return Part(zone->split(coerce_to_date(date)));
}

template <auto Part>
Operator part(std::string_view name) {
  return {name, named({.unknown_name{40535}}, {required("date", {40539}), optional("timezone")}),
          part_of_date<Part>, prepare_date_call, parse_part};
}

Value date_to_parts(const Operands& operands) {
  enum { date_operand, zone_operand, iso_operand };
  const Value date = operands[date_operand];
  const auto zone = time_zone_at(operands, zone_operand);
  const Value iso = operands.has(iso_operand) ? operands[iso_operand] : Value(false);
  if (!zone || iso.is_nullish()) return Value::null();
  operands.check(iso_operand, iso, Type::boolean, iso_flag_not_boolean);
  if (date.is_nullish()) return Value::null();

  const DateTime time = zone->split(coerce_to_date(date));
  DocBuilder parts;
  if (iso.as_bool()) {
    const auto [year, week, day] = time.iso_week();
    parts.add("isoWeekYear", Value::narrowest(year)).add("isoWeek", week).add("isoDayOfWeek", day);
  } else {
    const auto [year, month, day] = time.date();
    parts.add("year", Value::narrowest(year)).add("month", month).add("day", day);
  }
  parts.add("hour", time.hour()).add("minute", time.minute()).add("second", time.second());
  return parts.add("millisecond", time.millisecond()).finish();
}

// The operands of $dateFromParts, in the order in which they are read.
namespace from {
enum {
  hour,
  minute,
  second,
  millisecond,
  zone,
  year,
  month,
  day,
  iso_year,
  iso_week,
  iso_day,
  count
};
}

void parse_date_from_parts(ValueView spec, Parser& parser, Expression& call) {
  parser.parse_operands(spec, call);
  const auto has = [&](size_t position) { return !call.operands[position].is_absent(); };
  if (!has(from::year) && !has(from::iso_year)) {
    fail(year_left_out, "$dateFromParts requires either 'year' or 'isoWeekYear' to be present");
  }
  if (has(from::year) && (has(from::iso_year) || has(from::iso_week) || has(from::iso_day))) {
    fail(year_with_iso_parts, "$dateFromParts does not allow mixing natural dates with ISO dates");
  }
  if (has(from::iso_year) && (has(from::month) || has(from::day))) {
    fail(iso_year_with_natural_parts,
         "$dateFromParts does not allow mixing ISO dates with natural dates");
  }
}

// Nothing if the operand is nullish.
std::optional<int64_t> read_part(const Operands& operands, size_t position) {
  if (!operands.has(position)) return position > from::zone ? 1 : 0;
  const Value value = operands[position];
  if (value.is_nullish()) return std::nullopt;
  const int64_t part = operands.check_int64(position, value, part_not_whole);
  if (position == from::year || position == from::iso_year) {
    if (part >= 1 && part <= 9999) return part;
    operands.reject(position, value,
                    position == from::year ? year_out_of_range : iso_year_out_of_range,
                    "in the range 1 to 9999");
  }
  if (position != from::second && position != from::millisecond && !std::in_range<int16_t>(part)) {
    operands.reject(position, value, part_out_of_range, "in the range -32768 to 32767");
  }
  return part;
}

Value date_from_parts(const Operands& operands) {
  std::array<int64_t, from::count> parts{};
  std::optional<calendar::TimeZone> zone;
  for (size_t position = 0; position < from::count; ++position) {
    if (position == from::zone) {
      zone = time_zone_at(operands, position);
      if (!zone) return Value::null();
    } else if (const auto part = read_part(operands, position)) {
      parts[position] = *part;
    } else {
      return Value::null();
    }
  }
  using namespace calendar;
  const int64_t days =
      operands.has(from::year)
          ? days_from_civil(parts[from::year], parts[from::month], parts[from::day])
          : days_from_iso_week(parts[from::iso_year], parts[from::iso_week], parts[from::iso_day]);
  const auto date =
      zone->to_date(midnight(days) + parts[from::hour] * millis_per_hour +
                    parts[from::minute] * millis_per_minute +
                    LocalTime{parts[from::second]} * millis_per_second + parts[from::millisecond]);
  // MongoDB turns the milliseconds into microseconds on the way.
  if (!date || !as_date(LocalTime{parts[from::millisecond]} * 1000)) {
    fail(duration_overflow, "$dateFromParts overflowed");
  }
  return Value::date(*date);
}

}  // namespace

Family date_part_operators() {
  using Time = const DateTime&;
  return {
      part<[](Time time) { return static_cast<int32_t>(time.date().year); }>("$year"),
      part<[](Time time) { return time.date().month; }>("$month"),
      part<[](Time time) { return time.date().day; }>("$dayOfMonth"),
      part<[](Time time) { return time.hour(); }>("$hour"),
      part<[](Time time) { return time.minute(); }>("$minute"),
      part<[](Time time) { return time.second(); }>("$second"),
      part<[](Time time) { return time.millisecond(); }>("$millisecond"),
      part<[](Time time) { return time.day_of_year(); }>("$dayOfYear"),
      part<[](Time time) { return static_cast<int>(time.weekday()) + 1; }>("$dayOfWeek"),
      part<[](Time time) { return time.week(); }>("$week"),
      part<[](Time time) { return time.iso_week().year; }>("$isoWeekYear"),
      part<[](Time time) { return time.iso_week().week; }>("$isoWeek"),
      part<[](Time time) { return time.iso_week().day; }>("$isoDayOfWeek"),
      {"$dateToParts",
       named({.not_object{40524}, .unknown_name{40520}},
             {required("date", {40522}), optional("timezone"), optional("iso8601")}),
       date_to_parts, prepare_date_call},
      {"$dateFromParts",
       named({.not_object{40519}, .unknown_name{40518}},
             {optional("hour"), optional("minute"), optional("second"), optional("millisecond"),
              optional("timezone"), optional("year"), optional("month"), optional("day"),
              optional("isoWeekYear"), optional("isoWeek"), optional("isoDayOfWeek")}),
       date_from_parts, prepare_date_call, parse_date_from_parts},
  };
}

}  // namespace shale::query::expression
