// Accumulators as expression operators, over their operands or the elements of one array.

#include "document/number.hpp"
#include "query/accumulator/signatures.hpp"
#include "query/accumulator/table.hpp"
#include "query/array_values.hpp"
#include "query/expression/operator.hpp"
#include "query/expression/parser.hpp"

namespace shale::query::expression {
namespace {

constexpr ErrorCode input_not_an_array{5788200};
constexpr ErrorCode percentile_not_object{7436200};
constexpr ErrorCode median_not_object{7436201};

std::any prepare_accumulator(const Expression& call) {
  return AccumulatorCall{.row = accumulator::find_row(call.operator_name()),
                         .context = call.context};
}

AccumulatorPtr start(const Operands& operands, size_t n = 1) {
  const AccumulatorCall& call = *operands.prepared<AccumulatorCall>();
  return call.row->make({.call = call, .n = n});
}

// An array's elements, or else the value itself.
Value accumulate_elements(Accumulator& state, ValueView value) {
  if (value.is_array()) {
    for (const Element element : value.as_document()) state.add(element.value);
  } else {
    state.add(value);
  }
  return state.result();
}

Value accumulate(const Operands& operands) {
  const AccumulatorPtr state = start(operands);
  if (operands.size() == 1) return accumulate_elements(*state, operands[0]);
  for (size_t i = 0; i < operands.size(); ++i) state->add(operands[i]);
  return state->result();
}

Value accumulate_n(const Operands& operands) {
  const AccumulatorPtr state = start(operands, accumulator::checked_n(operands[0]));
  return accumulate_elements(*state, operands.get(1, Type::array, input_not_an_array));
}

// NaN is ignored among an array's elements, but a number alone is its own percentile.
Value accumulate_percentiles(const Operands& operands) {
  const Value input = operands[0];
  if (!document::is_nan(input)) return accumulate_elements(*start(operands), input);
  const Value nan(document::to_double(input));
  if (operands.name() == "$median") return nan;
  const size_t count = operands.prepared<AccumulatorCall>()->fractions.size();
  return document::to_array(std::vector<ValueView>(count, nan));
}

// The fractions are constant, so the call is prepared as it is parsed.
void parse_percentile(ValueView spec, Parser& parser, Expression& call) {
  const std::string_view name = call.operator_name();
  if (!spec.is_object()) {
    fail(name == "$median" ? median_not_object : percentile_not_object,
         "{}'s specification must be an object", name);
  }
  auto parsed = accumulator::parse_percentile_spec(name, spec.as_document(), call.context);
  call.operands.push_back(parser.parse(parsed.input));
  call.prepared = prepare_accumulator(call);
  std::any_cast<AccumulatorCall&>(call.prepared).fractions = std::move(parsed.fractions);
}

}  // namespace

Family accumulator_operators() {
  return {
      {"$sum", variadic(), accumulate, prepare_accumulator},
      {"$avg", variadic(), accumulate, prepare_accumulator},
      {"$min", variadic(), accumulate, prepare_accumulator},
      {"$max", variadic(), accumulate, prepare_accumulator},
      {"$stdDevPop", variadic(), accumulate, prepare_accumulator},
      {"$stdDevSamp", variadic(), accumulate, prepare_accumulator},
      {"$firstN", accumulator::first_n_signature(), accumulate_n, prepare_accumulator},
      {"$lastN", accumulator::first_n_signature(), accumulate_n, prepare_accumulator},
      {"$minN", accumulator::min_n_signature(), accumulate_n, prepare_accumulator},
      {"$maxN", accumulator::min_n_signature(), accumulate_n, prepare_accumulator},
      {.name = "$median", .evaluate = accumulate_percentiles, .parse = parse_percentile},
      {.name = "$percentile", .evaluate = accumulate_percentiles, .parse = parse_percentile},
  };
}

}  // namespace shale::query::expression
