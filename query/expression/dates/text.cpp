// $dateToString and $dateFromString.

#include "query/calendar/format.hpp"
#include "query/calendar/parse.hpp"
#include "query/expression/coerce.hpp"
#include "query/expression/dates/arguments.hpp"

namespace shale::query::expression {
namespace {

constexpr ErrorCode output_format_not_a_string{18533};
constexpr ErrorCode input_format_not_a_string{40684};

enum { input_operand, format_operand, zone_operand, on_null_operand, on_error_operand };

// The format, unless it is nullish, must be a string that passes `check`.
Value read_format(const Operands& operands, void (*check)(std::string_view), ErrorCode wrong_type) {
  Value format = operands[format_operand];
  if (!format.is_nullish()) {
    operands.check(format_operand, format, Type::string, wrong_type);
    check(format.as_string());
  }
  return format;
}

Value on_null(const Operands& operands) {
  return operands.has(on_null_operand) ? operands[on_null_operand] : Value::null();
}

Value date_to_string(const Operands& operands) {
  const Value date = operands[input_operand];
  const Value format =
      read_format(operands, calendar::check_output_format, output_format_not_a_string);
  const auto zone = time_zone_at(operands, zone_operand);
  if (date.is_nullish()) return on_null(operands);
  if (!zone || (operands.has(format_operand) && format.is_nullish())) return Value::null();
  std::string_view layout = calendar::iso_format;
  if (!zone->is_utc()) layout.remove_suffix(1);  // the Z
  if (format.is_string()) layout = format.as_string();
  return calendar::format_date(coerce_to_date(date), layout, *zone);
}

Value date_from_string(const Operands& operands) {
  const Value text = operands[input_operand];
  const Value format =
      read_format(operands, calendar::check_input_format, input_format_not_a_string);
  const auto zone = time_zone_at(operands, zone_operand);
  if (text.is_nullish()) return on_null(operands);
  try {
    operands.check(input_operand, text, Type::string, code::conversion_failure);
    if (!zone || (operands.has(format_operand) && format.is_nullish())) return Value::null();
    return Value::date(format.is_string()
                           ? calendar::parse_date_as(text.as_string(), format.as_string(), *zone)
                           : calendar::parse_date(text.as_string(), *zone));
  } catch (const Error& error) {
    if (error.code() != code::conversion_failure || !operands.has(on_error_operand)) throw;
  }
  return operands[on_error_operand];
}

}  // namespace

Family date_text_operators() {
  return {
      {"$dateToString",
       named({.not_object{18629}, .unknown_name{18534}},
             {required("date", {18628}), optional("format"), optional("timezone"),
              optional("onNull")}),
       date_to_string, prepare_date_call},
      {"$dateFromString",
       named({.not_object{40540}, .unknown_name{40541}},
             {required("dateString", {40542}), optional("format"), optional("timezone"),
              optional("onNull"), optional("onError")}),
       date_from_string, prepare_date_call},
  };
}

}  // namespace shale::query::expression
