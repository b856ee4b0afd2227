// Operators that make a new array.

#include <algorithm>
#include <cstdlib>
#include <iterator>
#include <utility>

#include "query/array_values.hpp"
#include "query/expression/limits.hpp"
#include "query/expression/operator.hpp"
#include "query/expression/parser.hpp"

namespace shale::query::expression {
namespace {

constexpr ErrorCode concat_needs_arrays{28664};
constexpr ErrorCode reverse_needs_array{34435};
constexpr ErrorCode start_not_number{34443};
constexpr ErrorCode start_not_int{34444};
constexpr ErrorCode end_not_number{34445};
constexpr ErrorCode end_not_int{34446};
constexpr ErrorCode step_not_number{34447};
constexpr ErrorCode step_not_int{34448};
constexpr ErrorCode step_is_zero{34449};
constexpr ErrorCode zip_inputs_not_array{34461};
constexpr ErrorCode zip_defaults_not_array{34462};
constexpr ErrorCode zip_longest_not_bool{34463};
constexpr ErrorCode zip_without_inputs{34465};
constexpr ErrorCode zip_defaults_without_longest{34466};
constexpr ErrorCode zip_defaults_count_differs{34467};
constexpr ErrorCode zip_needs_arrays{34468};

Value concatenate(const Operands& operands) {
  ArrayBuilder result;
  for (size_t i = 0; i < operands.size(); ++i) {
    const Value array = operands[i];
    if (array.is_nullish()) return Value::null();
    operands.check(i, array, Type::array, concat_needs_arrays);
    check_result_size(operands.name(), result.size() + array.bytes().size());
    for (const Element element : array.as_document()) result.add(element.value);
  }
  return result.finish();
}

Value reverse(const Operands& operands) {
  const Value array = operands[0];
  if (array.is_nullish()) return Value::null();
  operands.check(0, array, Type::array, reverse_needs_array);
  std::vector<ValueView> elements = values_of(array.as_document());
  std::reverse(elements.begin(), elements.end());
  return document::to_array(elements);
}

Value range(const Operands& operands) {
  // What MongoDB reckons for an element, so that the same ranges are too long.
  constexpr size_t element_bytes = 16;
  const int64_t start = operands.check_int32(0, operands[0], start_not_number, start_not_int);
  const int64_t end = operands.check_int32(1, operands[1], end_not_number, end_not_int);
  const int64_t step =
      operands.has(2) ? operands.check_int32(2, operands[2], step_not_number, step_not_int) : 1;
  if (step == 0) fail(step_is_zero, "$range requires a non-zero step value");
  const int64_t distance = std::max<int64_t>(step > 0 ? end - start : start - end, 0);
  const int64_t count = (distance + std::abs(step) - 1) / std::abs(step);
  check_result_size(operands.name(), count * element_bytes);
  ArrayBuilder result;
  for (int64_t i = 0; i < count; ++i) result.add(static_cast<int32_t>(start + i * step));
  return result.finish();
}

enum ZipOperand : size_t { zip_inputs, zip_longest, zip_defaults, zip_first_input };

// `inputs` and `defaults` are lists of expressions, and `useLongestLength` is no expression. Each
// input becomes an operand of its own, since those after a null are not evaluated.
void parse_zip(ValueView spec, Parser& parser, Expression& call) {
  const std::vector<ValueView> parts = call.op->signature.split(call.operator_name(), spec);
  const auto check = [&](ZipOperand operand, Type type, ErrorCode otherwise) {
    if (parts[operand].is_missing() || parts[operand].is(type)) return;
    fail(otherwise, "$zip's '{}' must be written as a literal {}, but found: {}",
         call.op->signature.parameters[operand].name, type_name(type),
         type_name(parts[operand].type()));
  };
  check(zip_inputs, Type::array, zip_inputs_not_array);
  check(zip_defaults, Type::array, zip_defaults_not_array);
  check(zip_longest, Type::boolean, zip_longest_not_bool);
  parser.parse_operands(spec, call);

  Expression list = std::exchange(call.operands[zip_inputs], {});
  const size_t inputs = list.operands.size();
  std::move(list.operands.begin(), list.operands.end(), std::back_inserter(call.operands));
  const size_t defaults = call.operands[zip_defaults].operands.size();
  if (inputs == 0) fail(zip_without_inputs, "$zip requires at least one input array");
  if (defaults == 0) return;
  if (!parts[zip_longest].identical(Value(true))) {
    fail(zip_defaults_without_longest, "cannot specify defaults unless useLongestLength is true");
  }
  if (defaults != inputs) {
    fail(zip_defaults_count_differs, "defaults and inputs must have the same length");
  }
}

Value zip(const Operands& operands) {
  std::vector<Value> inputs;
  inputs.reserve(operands.size());  // `columns` has views into them
  const bool longest = operands[zip_longest].identical(Value(true));
  std::vector<std::vector<ValueView>> columns;
  size_t length = 0;
  bool is_ragged = false;
  for (size_t position = zip_first_input; position < operands.size(); ++position) {
    const Value& input = inputs.emplace_back(operands[position]);
    if (input.is_nullish()) return Value::null();
    if (!input.is_array()) operands.reject(zip_inputs, input, zip_needs_arrays, "made of arrays");
    const size_t size = columns.emplace_back(values_of(input.as_document())).size();
    is_ragged |= size != columns.front().size();
    if (columns.size() == 1 || (longest ? size > length : size < length)) length = size;
  }
  const Value defaults =
      is_ragged && operands.has(zip_defaults) ? operands[zip_defaults] : Value::array({});
  std::vector<ValueView> fillers = values_of(defaults.as_document());
  fillers.resize(columns.size(), ValueView(Type::null, {}));

  ArrayBuilder rows;
  for (size_t row = 0; row < length; ++row) {
    ArrayBuilder tuple;
    for (size_t i = 0; i < columns.size(); ++i) {
      tuple.add(row < columns[i].size() ? columns[i][row] : fillers[i]);
    }
    check_result_size(operands.name(), rows.add(tuple.finish()).size());
  }
  return rows.finish();
}

}  // namespace

Family array_building_operators() {
  return {
      {"$concatArrays", variadic(), concatenate},
      {"$range", between(2, 3), range},
      {"$reverseArray", exactly(1), reverse},
      {.name = "$zip",
       .signature = named({.not_object{34460}, .unknown_name{34464}},
                          {required("inputs", zip_without_inputs), optional("useLongestLength"),
                           optional("defaults")}),
       .evaluate = zip,
       .parse = parse_zip},
  };
}

}  // namespace shale::query::expression
