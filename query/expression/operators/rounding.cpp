// Rounding, which keeps a number's type.

#include "query/numeric/rounding.hpp"

#include <cmath>

#include "document/number.hpp"
#include "query/expression/operator.hpp"
#include "query/expression/operators/numbers.hpp"
#include "query/numeric/arithmetic.hpp"

namespace shale::query::expression {
namespace {

using numeric::Rounding;

constexpr ErrorCode places_not_number{16004};
constexpr ErrorCode result_overflows{51080};
constexpr ErrorCode input_not_number{51081};
constexpr ErrorCode places_not_integral{51082};
constexpr ErrorCode places_out_of_range{51083};

constexpr int least_places = -20;
constexpr int most_places = 100;

double round_to_whole(double value, Rounding rounding) {
  switch (rounding) {
    case Rounding::toward_zero: return std::trunc(value);
    case Rounding::up: return std::ceil(value);
    case Rounding::down: return std::floor(value);
    case Rounding::half_even: break;
  }
  return std::nearbyint(value);
}

Value round_number(const Operands& operands, ValueView number, int places, Rounding rounding) {
  if (number.is_integer() && places >= 0) return number;
  if (number.is(Type::float64) && places == 0) return round_to_whole(number.as_double(), rounding);
  const auto rounded = round_to_places(document::to_exact_decimal(number), places, rounding);
  // The result would have more than 34 digits, so there is nothing to round away.
  if (rounded.is_nan()) {
    if (number.is(Type::decimal)) return numeric::with_all_digits(number.as_decimal());
    return number;
  }
  if (number.is(Type::decimal)) return rounded;
  if (number.is(Type::float64)) return rounded.to_double();
  const auto integer = rounded.to_int64();
  if (!integer) operands.reject(0, number, result_overflows, "small enough to round to a long");
  return numeric::integer_result(*integer, number.type());
}

int checked_places(const Operands& operands, ValueView value) {
  operands.check(1, value, TypeSet::numbers(), places_not_number);
  numeric::check_fits_long(value);
  const int places = operands.check_int32(1, value, places_not_integral);
  if (places < least_places || places > most_places) {
    operands.reject(1, value, places_out_of_range,
                    fmt::format("in [{}, {}]", least_places, most_places));
  }
  return places;
}

template <Rounding rounding>
Value to_places(const Operands& operands) {
  const Value number = operands[0];
  if (number.is_nullish()) return Value::null();
  operands.check(0, number, TypeSet::numbers(), input_not_number);
  const Value places = operands.has(1) ? operands[1] : Value(0);
  if (places.is_nullish()) return Value::null();
  return round_number(operands, number, checked_places(operands, places), rounding);
}

// Unlike $round, $ceil and $floor make NaN of a decimal that has more than 34 whole digits.
template <Rounding rounding>
Value to_whole(const Operands& operands, ValueView number) {
  if (number.is(Type::decimal)) return round_to_places(number.as_decimal(), 0, rounding);
  return round_number(operands, number, 0, rounding);
}

}  // namespace

Family rounding_operators() {
  return {
      {"$ceil", exactly(1), of_number<to_whole<Rounding::up>>},
      {"$floor", exactly(1), of_number<to_whole<Rounding::down>>},
      {"$round", between(1, 2), to_places<Rounding::half_even>},
      {"$trunc", between(1, 2), to_places<Rounding::toward_zero>},
  };
}

}  // namespace shale::query::expression
