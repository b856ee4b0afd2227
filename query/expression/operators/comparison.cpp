// Comparisons, in the total order across types.

#include <functional>

#include "document/compare.hpp"
#include "query/expression/operator.hpp"

namespace shale::query::expression {
namespace {

int order(const Operands& operands) {
  const Value left = operands[0];
  return document::compare(left, operands[1], operands.collator());
}

template <typename Relation>
Value holds(const Operands& operands) {
  return Relation()(order(operands), 0);
}

Value sign_of_order(const Operands& operands) {
  const int result = order(operands);
  return (result > 0) - (result < 0);
}

}  // namespace

Family comparison_operators() {
  return {
      {"$cmp", exactly(2), sign_of_order},
      {"$eq", exactly(2), holds<std::equal_to<>>},
      {"$ne", exactly(2), holds<std::not_equal_to<>>},
      {"$gt", exactly(2), holds<std::greater<>>},
      {"$gte", exactly(2), holds<std::greater_equal<>>},
      {"$lt", exactly(2), holds<std::less<>>},
      {"$lte", exactly(2), holds<std::less_equal<>>},
  };
}

}  // namespace shale::query::expression
