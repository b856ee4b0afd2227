#pragma once

// What MongoDB's optimizer does with constant operands, where that shows in a result or an error.

#include <algorithm>

#include "query/expression/expression.hpp"

namespace shale::query::expression {

inline bool has_only_constants(const Expression& call) {
  return std::all_of(call.operands.begin(), call.operands.end(),
                     [](const Expression& operand) { return operand.is_constant(); });
}

// MongoDB moves constants to the end, which decides whether a null or an error is met first. Under
// a collation it does not: the order also picks which of two equal strings stays.
inline void fold_commutative(Expression& call) {
  for (Expression& operand : call.operands) fold_constants(operand);
  if (has_only_constants(call)) {
    call = Expression::constant(call.evaluate(DocView()));
  } else if (call.context->collator == nullptr) {
    std::stable_partition(call.operands.begin(), call.operands.end(),
                          [](const Expression& operand) { return !operand.is_constant(); });
  }
}

// MongoDB prepares a constant array for a call that it cannot work out whole, and has another error
// code there for a constant that is no array.
inline void check_constant_array(const Expression& call, size_t position, ErrorCode otherwise) {
  const Expression& operand = call.operands[position];
  if (!operand.is_constant() || operand.value.is_array() || has_only_constants(call)) return;
  fail(otherwise, "{} needs an array, but one of its constant arguments is of type {}",
       call.operator_name(), type_name(operand.value.type()));
}

}  // namespace shale::query::expression
