#include "query/expression/dates/arguments.hpp"

#include "query/calendar/names.hpp"

namespace shale::query::expression {
namespace {

using calendar::TimeZone;

constexpr ErrorCode zone_not_a_string{40517};
constexpr ErrorCode unit_not_a_string{5439013};
constexpr ErrorCode week_start_not_a_string{5439015};
constexpr ErrorCode week_start_unknown{5439016};

std::string_view text_of(std::string_view parameter, ValueView value, ErrorCode otherwise) {
  if (value.is_string()) return value.as_string();
  fail(otherwise, "'{}' must evaluate to a string, but got {}", parameter, type_name(value.type()));
}

TimeZone to_time_zone(ValueView name) {
  return TimeZone::parse(text_of("timezone", name, zone_not_a_string));
}

// Missing unless the call has this operand and it is constant.
ValueView constant_operand(const Expression& call, std::string_view name) {
  const size_t position = call.op->signature.position_of(name);
  const bool is_constant = position < call.operands.size() && call.operands[position].is_constant();
  return is_constant ? ValueView(call.operands[position].value) : ValueView();
}

}  // namespace

std::any prepare_date_call(const Expression& call) {
  if (const ValueView unit = constant_operand(call, "unit"); !unit.is_nullish()) {
    const ValueView week_start = constant_operand(call, "startOfWeek");
    if (to_unit(unit) == calendar::Unit::week && !week_start.is_nullish()) {
      to_week_start(week_start);
    }
  }
  const ValueView zone = constant_operand(call, "timezone");
  return zone.is_nullish() ? std::any() : std::any(to_time_zone(zone));
}

std::optional<TimeZone> time_zone_at(const Operands& operands, size_t position) {
  if (!operands.has(position)) return TimeZone();
  if (const auto* constant = operands.prepared<TimeZone>()) return *constant;
  const Value name = operands[position];
  return name.is_nullish() ? std::nullopt : std::optional(to_time_zone(name));
}

calendar::Unit to_unit(ValueView name) {
  return calendar::parse_unit(text_of("unit", name, unit_not_a_string));
}

calendar::Weekday to_week_start(ValueView name) {
  const std::string_view text = text_of("startOfWeek", name, week_start_not_a_string);
  if (const auto day = calendar::weekday_named(text)) return *day;
  fail(week_start_unknown, "'startOfWeek' cannot be recognized as a day of a week: {}", text);
}

}  // namespace shale::query::expression
