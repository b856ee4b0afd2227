// Powers, roots and logarithms. The result is a decimal if an operand is one; else it is a double,
// but for the powers of integers that are integers.

#include <cmath>
#include <optional>

#include "document/number.hpp"
#include "query/expression/operator.hpp"
#include "query/expression/operators/numbers.hpp"
#include "query/expression/parser.hpp"
#include "query/numeric/arithmetic.hpp"
#include "query/numeric/intel.hpp"
#include "query/numeric/rounding.hpp"

namespace shale::query::expression {
namespace {

using document::Decimal;
using document::to_double;
using numeric::call_intel;
using numeric::to_decimal;

constexpr ErrorCode root_of_negative{28714};
constexpr ErrorCode log_input_not_number{28756};
constexpr ErrorCode log_base_not_number{28757};
constexpr ErrorCode log_input_not_positive{28758};
constexpr ErrorCode log_base_invalid{28759};
constexpr ErrorCode log10_input_not_positive{28761};
constexpr ErrorCode base_not_number{28762};
constexpr ErrorCode exponent_not_number{28763};
constexpr ErrorCode negative_power_of_zero{28764};
constexpr ErrorCode ln_input_not_positive{28766};

Value exponential(const Operands& /*operands*/, ValueView number) {
  if (number.is(Type::decimal)) return call_intel(bid128_exp, number.as_decimal());
  return std::exp(to_double(number));
}

Value square_root(const Operands& operands, ValueView number) {
  const bool is_decimal = number.is(Type::decimal);
  if (is_decimal ? number.as_decimal() < Decimal() : to_double(number) < 0) {
    operands.reject(0, number, root_of_negative, "greater than or equal to 0");
  }
  if (is_decimal) return call_intel(bid128_sqrt, number.as_decimal());
  return std::sqrt(to_double(number));
}

bool is_positive_decimal(ValueView number) {
  return number.is(Type::decimal) && number.as_decimal() > Decimal();
}

// NaN passes. A decimal NaN takes this way too, so its logarithm is a double.
double positive_double(const Operands& operands, ValueView number, ErrorCode otherwise) {
  const double value = to_double(number);
  if (value <= 0) operands.reject(0, number, otherwise, "a positive number");
  return value;
}

Value natural_logarithm(const Operands& operands, ValueView number) {
  if (is_positive_decimal(number)) return call_intel(bid128_log, number.as_decimal());
  return std::log(positive_double(operands, number, ln_input_not_positive));
}

Value common_logarithm(const Operands& operands, ValueView number) {
  if (is_positive_decimal(number)) return call_intel(bid128_log10, number.as_decimal());
  return std::log10(positive_double(operands, number, log10_input_not_positive));
}

Value logarithm(const Operands& operands) {
  const auto numbers = two_numbers(operands, log_input_not_number, log_base_not_number);
  if (!numbers) return Value::null();
  if (numbers->has_decimal()) {
    const Decimal value = to_decimal(numbers->left);
    const Decimal base = to_decimal(numbers->right);
    if (value > Decimal() && base > Decimal() && base != Decimal(1)) {
      return call_intel(bid128_log, value) / call_intel(bid128_log, base);
    }
  }
  const double value = positive_double(operands, numbers->left, log_input_not_positive);
  const double base = to_double(numbers->right);
  if (base <= 0 || base == 1) {
    operands.reject(1, numbers->right, log_base_invalid, "a positive number other than 1");
  }
  return std::log(value) / std::log(base);
}

Decimal decimal_power(const Decimal& base, const Decimal& exponent) {
  using numeric::with_all_digits;
  if (base == Decimal(2)) return with_all_digits(call_intel(bid128_exp2, exponent));
  if (base == Decimal(10)) return with_all_digits(call_intel(bid128_exp10, exponent));
  return with_all_digits(call_intel(bid128_pow, base, exponent));
}

// Nothing if the power is a fraction, or too large for a long.
std::optional<int64_t> integer_power(int64_t base, int64_t exponent) {
  if (exponent == 0) return 1;
  if (base == 0 || base == 1) return base;
  if (base == -1) return exponent % 2 == 0 ? 1 : -1;
  if (exponent < 0) return std::nullopt;
  int64_t result = 1;
  for (; exponent > 0; --exponent) {
    if (__builtin_mul_overflow(result, base, &result)) return std::nullopt;
  }
  return result;
}

Value power(const Operands& operands) {
  const auto numbers = two_numbers(operands, base_not_number, exponent_not_number);
  if (!numbers) return Value::null();
  const auto& [base, exponent] = *numbers;
  // Among decimals, -0 counts as negative.
  if (numbers->has_decimal() ? to_decimal(base) == Decimal() && to_decimal(exponent).is_negative()
                             : to_double(base) == 0 && to_double(exponent) < 0) {
    fail(negative_power_of_zero, "$pow cannot take a base of 0 and a negative exponent");
  }
  if (numbers->has_decimal()) return decimal_power(to_decimal(base), to_decimal(exponent));
  if (base.is_integer() && exponent.is_integer()) {
    if (const auto exact = integer_power(base.as_integer(), exponent.as_integer())) {
      return numeric::integer_result(*exact, numeric::widest(base.type(), exponent.type()));
    }
  }
  return std::pow(to_double(base), to_double(exponent));
}

Value sigmoid(const Operands& operands) {
  const Value number = operands[0];
  if (number.is_nullish()) return Value::null();
  operands.check(0, number, TypeSet::numbers(), code::type_mismatch);
  const Value one = 1;
  const Value decay = exponential(operands, numeric::multiply(number, Value(-1)));
  return numeric::divide(one, numeric::add(one, decay));
}

}  // namespace

Family power_operators() {
  return {
      {"$exp", exactly(1), of_number<exponential>},
      {"$ln", exactly(1), of_number<natural_logarithm>},
      {"$log", exactly(2), logarithm},
      {"$log10", exactly(1), of_number<common_logarithm>},
      {"$pow", exactly(2), power},
      {.name = "$sigmoid", .evaluate = sigmoid, .parse = parse_bare_operand},
      {"$sqrt", exactly(1), of_number<square_root>},
  };
}

}  // namespace shale::query::expression
