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
// code there for a constant that is no array. Unlike MongoDB, Shale fails only if a document needs
// the call, since applications guard it against a variable that is null.
inline bool is_prepared_operand(const Expression& call, size_t position) {
  return call.operands[position].is_constant() && !has_only_constants(call);
}

}  // namespace shale::query::expression
