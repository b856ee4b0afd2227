#pragma once

// The operands of operators on numbers, whose result is null if an operand is nullish.

#include <optional>

#include "query/expression/operands.hpp"

namespace shale::query::expression {

// Makes an operator of a function of one number.
template <Value (*function)(const Operands&, ValueView)>
Value of_number(const Operands& operands) {
  constexpr ErrorCode not_a_number{28765};
  const Value number = operands[0];
  if (number.is_nullish()) return Value::null();
  operands.check(0, number, TypeSet::numbers(), not_a_number);
  return function(operands, number);
}

struct TwoNumbers {
  bool has_decimal() const { return left.is(Type::decimal) || right.is(Type::decimal); }

  Value left;
  Value right;
};

// Nothing if either operand is nullish, whatever the other is.
inline std::optional<TwoNumbers> two_numbers(const Operands& operands, ErrorCode bad_left,
                                             ErrorCode bad_right) {
  TwoNumbers numbers{operands[0], operands[1]};
  if (numbers.left.is_nullish() || numbers.right.is_nullish()) return std::nullopt;
  operands.check(0, numbers.left, TypeSet::numbers(), bad_left);
  operands.check(1, numbers.right, TypeSet::numbers(), bad_right);
  return numbers;
}

}  // namespace shale::query::expression
