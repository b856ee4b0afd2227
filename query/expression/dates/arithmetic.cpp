// $dateAdd, $dateSubtract, $dateDiff and $dateTrunc. A nullish operand makes each of them null.

#include <algorithm>
#include <limits>

#include "query/expression/coerce.hpp"
#include "query/expression/dates/arguments.hpp"

namespace shale::query::expression {
namespace {

using calendar::Grid;

constexpr ErrorCode operand_not_a_date{5166307};
constexpr ErrorCode start_not_a_date{5166403};
constexpr ErrorCode amount_not_whole{5166405};
constexpr ErrorCode bin_size_not_whole{5439017};
constexpr ErrorCode bin_size_not_positive{5439018};
constexpr ErrorCode amount_has_no_negative{6045000};

// Each operator has its own two operands first, and then these.
enum { unit_operand = 2, timezone_operand, week_start_operand };

int64_t to_date(const Operands& operands, size_t position, ValueView value, ErrorCode otherwise) {
  operands.check(position, value, date_like, otherwise);
  return coerce_to_date(value);
}

// Nothing if an operand that it needs is nullish.
std::optional<Grid> read_grid(const Operands& operands) {
  const Value unit = operands[unit_operand];
  if (unit.is_nullish()) return std::nullopt;
  const bool needs_week_start =
      operands.has(week_start_operand) && unit.is_string() && unit.as_string() == "week";
  const Value week_start = needs_week_start ? operands[week_start_operand] : Value();
  if (needs_week_start && week_start.is_nullish()) return std::nullopt;
  const auto zone = time_zone_at(operands, timezone_operand);
  if (!zone) return std::nullopt;
  Grid grid{to_unit(unit), *zone};
  if (needs_week_start) grid.week_start = to_week_start(week_start);
  return grid;
}

template <int Sign>
Value shift_date(const Operands& operands) {
  const Value start = operands[0];
  if (start.is_nullish()) return Value::null();
  const Value amount = operands[1];
  if (amount.is_nullish()) return Value::null();
  const auto grid = read_grid(operands);
  if (!grid) return Value::null();
  const int64_t date = to_date(operands, 0, start, start_not_a_date);
  const int64_t count = operands.check_int64(1, amount, amount_not_whole);
  if (Sign < 0 && count == std::numeric_limits<int64_t>::min()) {
    operands.reject(1, amount, amount_has_no_negative, "above the least 64-bit integer");
  }
  return Value::date(calendar::add_units(date, Sign * count, grid->unit, grid->zone));
}

Value date_diff(const Operands& operands) {
  const Value start = operands[0];
  if (start.is_nullish()) return Value::null();
  const Value end = operands[1];
  if (end.is_nullish()) return Value::null();
  const auto grid = read_grid(operands);
  if (!grid) return Value::null();
  const int64_t from = to_date(operands, 0, start, operand_not_a_date);
  return calendar::units_between(from, to_date(operands, 1, end, operand_not_a_date), *grid);
}

Value date_trunc(const Operands& operands) {
  const Value date = operands[0];
  if (date.is_nullish()) return Value::null();
  const Value bin_size = operands.has(1) ? operands[1] : Value(1);
  if (bin_size.is_nullish()) return Value::null();
  const auto grid = read_grid(operands);
  if (!grid) return Value::null();
  const int64_t instant = to_date(operands, 0, date, operand_not_a_date);
  const int64_t size = operands.check_int64(1, bin_size, bin_size_not_whole);
  if (size <= 0) operands.reject(1, bin_size, bin_size_not_positive, "greater than 0");
  return Value::date(calendar::truncate_date(instant, size, *grid));
}

// MongoDB's optimizer makes a call null if its `startOfWeek` is a constant null, whatever the unit,
// unless it can work out the whole call.
void fold_with_week_start(Expression& call) {
  for (Expression& operand : call.operands) fold_constants(operand);
  call.prepared = prepare_date_call(call);
  const auto is_known = [](const Expression& node) {
    return node.is_constant() || node.is_absent();
  };
  const Expression& week_start = call.operands[week_start_operand];
  if (std::all_of(call.operands.begin(), call.operands.end(), is_known)) {
    call = Expression::constant(call.evaluate(DocView()));
  } else if (week_start.is_constant() && week_start.value.is_nullish()) {
    call = Expression::constant(Value::null());
  }
}

}  // namespace

Family date_arithmetic_operators() {
  constexpr ErrorCode shift_operand_left_out{5166402};
  const Signature shift = named(
      {.not_object{5166400}, .unknown_name{5166401}},
      {required("startDate", shift_operand_left_out), required("amount", shift_operand_left_out),
       required("unit", shift_operand_left_out), optional("timezone")});
  const Signature diff =
      named({.not_object{5166301}, .unknown_name{5166302}},
            {required("startDate", {5166303}), required("endDate", {5166304}),
             required("unit", {5166305}), optional("timezone"), optional("startOfWeek")});
  const Signature trunc =
      named({.not_object{5439007}, .unknown_name{5439008}},
            {required("date", {5439009}), optional("binSize"), required("unit", {5439010}),
             optional("timezone"), optional("startOfWeek")});
  return {
      {"$dateAdd", shift, shift_date<1>, prepare_date_call},
      {"$dateSubtract", shift, shift_date<-1>, prepare_date_call},
      {.name = "$dateDiff", .signature = diff, .evaluate = date_diff, .fold = fold_with_week_start},
      {.name = "$dateTrunc",
       .signature = trunc,
       .evaluate = date_trunc,
       .fold = fold_with_week_start},
  };
}

}  // namespace shale::query::expression
