// Circular and hyperbolic functions. The result is a decimal if an operand is one, else a double.

#include <cmath>
#include <numbers>

#include "document/compare.hpp"
#include "document/number.hpp"
#include "query/expression/operator.hpp"
#include "query/expression/operators/numbers.hpp"
#include "query/numeric/arithmetic.hpp"
#include "query/numeric/intel.hpp"

namespace shale::query::expression {
namespace {

using document::Decimal;
using document::to_double;
using numeric::call_intel;

constexpr ErrorCode outside_domain{50989};
constexpr ErrorCode ordinate_not_number{51044};
constexpr ErrorCode abscissa_not_number{51045};

enum class Domain { all, finite, unit_interval, from_one };

void check_domain(const Operands& operands, ValueView number, Domain domain) {
  const auto require = [&](bool holds, std::string_view interval) {
    if (!holds) operands.reject(0, number, outside_domain, interval);
  };
  const auto against = [&](int32_t bound) { return document::compare(number, Value(bound)); };
  switch (domain) {
    case Domain::finite: return require(!document::is_infinite(number), "in (-inf,inf)");
    case Domain::unit_interval: return require(against(-1) >= 0 && against(1) <= 0, "in [-1,1]");
    case Domain::from_one: return require(against(1) >= 0, "in [1,inf]");
    case Domain::all: return;
  }
}

template <double (*on_double)(double), auto on_decimal, Domain domain>
Value apply(const Operands& operands, ValueView number) {
  if (document::is_nan(number)) return number;
  check_domain(operands, number, domain);
  if (number.is(Type::decimal)) return call_intel(on_decimal, number.as_decimal());
  return on_double(to_double(number));
}

template <double (*on_double)(double), auto on_decimal, Domain domain = Domain::all>
Operator function(std::string_view name) {
  return {name, exactly(1), of_number<apply<on_double, on_decimal, domain>>};
}

Value angle_of_point(const Operands& operands) {
  const Value y = operands[0];
  if (y.is_nullish()) return Value::null();
  operands.check(0, y, TypeSet::numbers(), ordinate_not_number);
  const Value x = operands[1];
  if (x.is_nullish()) return Value::null();
  operands.check(1, x, TypeSet::numbers(), abscissa_not_number);
  if (!y.is(Type::decimal) && !x.is(Type::decimal)) return std::atan2(to_double(y), to_double(x));
  return call_intel(bid128_atan2, numeric::to_decimal(y), numeric::to_decimal(x));
}

const Decimal& decimal_pi() {
  static const Decimal pi = *Decimal::parse_exactly("3.141592653589793238462643383279503");
  return pi;
}

Value to_radians(const Operands& /*operands*/, ValueView degrees) {
  if (degrees.is(Type::decimal)) return degrees.as_decimal() * (decimal_pi() / Decimal(180));
  return to_double(degrees) * (std::numbers::pi / 180);
}

Value to_degrees(const Operands& /*operands*/, ValueView radians) {
  if (radians.is(Type::decimal)) return radians.as_decimal() * (Decimal(180) / decimal_pi());
  return to_double(radians) * (180 / std::numbers::pi);
}

}  // namespace

Family trigonometry_operators() {
  return {
      function<std::sin, bid128_sin, Domain::finite>("$sin"),
      function<std::cos, bid128_cos, Domain::finite>("$cos"),
      function<std::tan, bid128_tan, Domain::finite>("$tan"),
      function<std::asin, bid128_asin, Domain::unit_interval>("$asin"),
      function<std::acos, bid128_acos, Domain::unit_interval>("$acos"),
      function<std::atan, bid128_atan>("$atan"),
      function<std::sinh, bid128_sinh>("$sinh"),
      function<std::cosh, bid128_cosh>("$cosh"),
      function<std::tanh, bid128_tanh>("$tanh"),
      function<std::asinh, bid128_asinh>("$asinh"),
      function<std::acosh, bid128_acosh, Domain::from_one>("$acosh"),
      function<std::atanh, bid128_atanh, Domain::unit_interval>("$atanh"),
      {"$atan2", exactly(2), angle_of_point},
      {"$degreesToRadians", exactly(1), of_number<to_radians>},
      {"$radiansToDegrees", exactly(1), of_number<to_degrees>},
  };
}

}  // namespace shale::query::expression
