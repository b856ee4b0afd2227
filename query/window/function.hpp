#pragma once

// Window functions: what $setWindowFields computes for one output field. A partition lies in a
// Spool, and a function that looks ahead or back reads it with a stream of its own. So memory grows
// with a window, never with a partition.

#include <functional>
#include <memory>

#include "query/expression/expression.hpp"
#include "query/sort.hpp"
#include "query/spill/spool.hpp"

namespace shale::query::window {

// One function's pass over one partition. It must not outlive its function.
class Pass {
 public:
  virtual ~Pass() = default;

  // Is called for each of the partition's documents in turn.
  virtual Value next(const Document& current) = 0;
};

using PassPtr = std::unique_ptr<Pass>;

// Immutable, and usable from any thread.
struct Function {
  std::function<PassPtr(const Spool& partition)> start;
  // What it reads beside the fields of `sortBy`.
  Dependencies needs;
};

// A function that starts a `Kind`, from the partition and its own copy of `definition`.
template <typename Kind, typename Definition>
Function make_function(Definition definition, const Expression& argument) {
  Function function;
  argument.add_dependencies(function.needs);
  function.start = [definition = std::move(definition)](const Spool& partition) -> PassPtr {
    return std::make_unique<Kind>(definition, partition);
  };
  return function;
}

// On the axis that a partition is sorted along, a date counts as its milliseconds.
inline Value as_number(const Value& value) {
  return value.is(Type::date) ? Value(value.as_date()) : value;
}

// A function as it is written: {<name>: <argument>, window: <window>}.
struct Spec {
  std::string_view name;
  ValueView argument;
  ValueView window;  // missing if it was left out
  // The stage's.
  const SortOrder& order;
  const ContextPtr& context;
  // False without a sortBy. An empty one asks for the order of the input.
  bool is_ordered;
};

// Throws MongoDB's errors.
Function parse_function(ValueView spec, const SortOrder& order, bool is_ordered,
                        const ContextPtr& context);

// The parsers in its table. Any accumulator that can slide is a window function too.
Function parse_accumulator(const Spec& spec);
Function parse_covariance(const Spec& spec);
Function parse_derivative(const Spec& spec);
Function parse_integral(const Spec& spec);
Function parse_min_max_scaler(const Spec& spec);
Function parse_rank(const Spec& spec);
Function parse_shift(const Spec& spec);
Function parse_moving_average(const Spec& spec);
Function parse_carry_forward(const Spec& spec);
Function parse_linear_fill(const Spec& spec);

// For parsers, whose usual error is FailedToParse.

// The argument's fields, each of which must have one of these names.
DocView named_arguments(const Spec& spec, std::initializer_list<std::string_view> names);
Expression required_expression(const Spec& spec, std::string_view name);
Value constant_value(ValueView spec, std::string_view what, const ContextPtr& context);
// The one field that the stage sorts by.
Expression sole_sort_field(const Spec& spec, ErrorCode otherwise = code::failed_to_parse);

}  // namespace shale::query::window
