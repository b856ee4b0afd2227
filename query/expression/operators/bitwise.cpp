// Bitwise operations on ints and longs. The result is a long if an operand is one.

#include <functional>

#include "query/expression/operator.hpp"
#include "query/expression/operators/folding.hpp"
#include "query/expression/operators/numbers.hpp"
#include "query/numeric/arithmetic.hpp"

namespace shale::query::expression {
namespace {

constexpr TypeSet integers = {Type::int32, Type::int64};

template <typename Operation, int64_t identity>
Value combine_bits(const Operands& operands) {
  int64_t bits = identity;
  Type type = Type::int32;
  for (size_t i = 0; i < operands.size(); ++i) {
    const Value operand = operands[i];
    if (operand.is_nullish()) return Value::null();
    operands.check(i, operand, integers, code::type_mismatch);
    bits = Operation()(bits, operand.as_integer());
    type = numeric::widest(type, operand.type());
  }
  return numeric::integer_result(bits, type);
}

template <typename Operation, int64_t identity>
Operator bit_operator(std::string_view name) {
  return {.name = name, .evaluate = combine_bits<Operation, identity>, .fold = fold_commutative};
}

Value invert_bits(const Operands& operands, ValueView number) {
  operands.check(0, number, integers, code::type_mismatch);
  return numeric::integer_result(~number.as_integer(), number.type());
}

}  // namespace

Family bitwise_operators() {
  return {
      bit_operator<std::bit_and<>, -1>("$bitAnd"),
      {"$bitNot", exactly(1), of_number<invert_bits>},
      bit_operator<std::bit_or<>, 0>("$bitOr"),
      bit_operator<std::bit_xor<>, 0>("$bitXor"),
  };
}

}  // namespace shale::query::expression
