// The four operations, on numbers and on dates, and their close relatives.

#include "query/numeric/arithmetic.hpp"

#include <cmath>
#include <limits>

#include "document/number.hpp"
#include "query/expression/operator.hpp"
#include "query/expression/operators/numbers.hpp"
#include "query/numeric/rounding.hpp"

namespace shale::query::expression {
namespace {

constexpr ErrorCode modulo_by_zero{16610};
constexpr ErrorCode modulo_needs_numbers{16611};
constexpr ErrorCode more_than_one_date{16612};
constexpr ErrorCode absolute_value_overflows{28680};
constexpr ErrorCode decimal_modulo_by_zero{5733415};

constexpr TypeSet numbers_and_dates = TypeSet::numbers() | Type::date;

[[noreturn]] void fail_date_overflow() {
  fail(code::overflow, "date overflow");
}

// A number as whole milliseconds. Halves of a double go away from zero, of a decimal to even.
int64_t milliseconds(ValueView number) {
  if (number.is_integer()) return number.as_integer();
  const Value whole =
      number.is(Type::decimal)
          ? Value(numeric::round_to_places(number.as_decimal(), 0, numeric::Rounding::half_even))
          : Value(std::round(number.as_double()));
  const auto count = document::exact_int64(whole);
  if (!count) fail_date_overflow();
  return *count;
}

int64_t add_times(int64_t left, int64_t right) {
  int64_t sum = 0;
  if (__builtin_add_overflow(left, right, &sum)) fail_date_overflow();
  return sum;
}

int64_t subtract_times(int64_t left, int64_t right) {
  int64_t difference = 0;
  if (__builtin_sub_overflow(left, right, &difference)) fail_date_overflow();
  return difference;
}

Value add_pair(ValueView left, ValueView right) {
  if (left.is_number() && right.is_number()) return numeric::add(left, right);
  if (left.type() == right.type()) {
    fail(more_than_one_date, "only one date allowed in an $add expression");
  }
  if (left.is_number()) std::swap(left, right);
  return Value::date(add_times(left.as_date(), milliseconds(right)));
}

// Combines the operands from the left. Only the final result of ints has to fit an int.
template <typename Combine>
Value combine_all(const Operands& operands, TypeSet types, Value result, Combine combine) {
  bool only_ints = true;
  for (size_t i = 0; i < operands.size(); ++i) {
    const Value operand = operands[i];
    if (operand.is_nullish()) return Value::null();
    operands.check(i, operand, types, code::type_mismatch);
    only_ints &= operand.is(Type::int32);
    result = combine(result, operand);
  }
  return only_ints && result.is(Type::int64) ? Value::narrowest(result.as_int64()) : result;
}

Value add(const Operands& operands) {
  return combine_all(operands, numbers_and_dates, 0, add_pair);
}

Value multiply(const Operands& operands) {
  // Once it is a double, the product is that of all the factors as doubles. So 0 * -1 * 0.5 is -0.
  double of_doubles = 1;
  return combine_all(operands, TypeSet::numbers(), 1, [&](ValueView so_far, ValueView factor) {
    if (!factor.is(Type::decimal)) of_doubles *= document::to_double(factor);
    const Value product = numeric::multiply(so_far, factor);
    return product.is(Type::float64) ? Value(of_doubles) : product;
  });
}

Value subtract(const Operands& operands) {
  const Value left = operands[0];
  const Value right = operands[1];
  if (left.is_number() && right.is_number()) return numeric::subtract(left, right);
  if (left.is_nullish() || right.is_nullish()) return Value::null();
  if (left.is(Type::date)) {
    if (right.is(Type::date)) return subtract_times(left.as_date(), right.as_date());
    if (right.is_number()) return Value::date(subtract_times(left.as_date(), milliseconds(right)));
  }
  fail(code::type_mismatch, "can't $subtract {} from {}", type_name(right.type()),
       type_name(left.type()));
}

// use_group_error_codes may have given the call another code than the usual one.
void check_divisor(const Operands& operands, ValueView divisor, ErrorCode usual) {
  if (document::is_truthy(divisor)) return;
  const auto* other = operands.prepared<ErrorCode>();
  fail(other != nullptr ? *other : usual, "can't {} by zero", operands.name());
}

Value divide(const Operands& operands) {
  const auto numbers = two_numbers(operands, code::type_mismatch, code::type_mismatch);
  if (!numbers) return Value::null();
  check_divisor(operands, numbers->right, code::bad_value);
  return numeric::divide(numbers->left, numbers->right);
}

Value modulo(const Operands& operands) {
  const auto numbers = two_numbers(operands, modulo_needs_numbers, modulo_needs_numbers);
  if (!numbers) return Value::null();
  check_divisor(operands, numbers->right,
                numbers->has_decimal() ? decimal_modulo_by_zero : modulo_by_zero);
  return numeric::remainder(numbers->left, numbers->right);
}

Value absolute_value(const Operands& /*operands*/, ValueView number) {
  if (number.is(Type::decimal)) return number.as_decimal().abs();
  if (number.is(Type::float64)) return std::fabs(number.as_double());
  if (number.as_integer() == std::numeric_limits<int64_t>::min()) {
    fail(absolute_value_overflows, "can't take $abs of long long min");
  }
  return numeric::integer_result(std::abs(number.as_integer()), number.type());
}

}  // namespace

Family arithmetic_operators() {
  return {
      {"$abs", exactly(1), of_number<absolute_value>},
      {"$add", variadic(), add},
      {"$divide", exactly(2), divide},
      {"$mod", exactly(2), modulo},
      {"$multiply", variadic(), multiply},
      {"$subtract", exactly(2), subtract},
  };
}

}  // namespace shale::query::expression
