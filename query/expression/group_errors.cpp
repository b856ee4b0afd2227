#include "query/expression/group_errors.hpp"

namespace shale::query {
namespace {

constexpr ErrorCode group_divides_by_zero{4848401};
constexpr ErrorCode group_modulo_by_zero{4848403};

}  // namespace

void use_group_error_codes(Expression& expression) {
  if (expression.operator_name() == "$divide") expression.prepared = group_divides_by_zero;
  if (expression.operator_name() == "$mod") expression.prepared = group_modulo_by_zero;
  for (Expression& operand : expression.operands) use_group_error_codes(operand);
}

}  // namespace shale::query
