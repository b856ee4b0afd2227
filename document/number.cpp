#include "document/number.hpp"

#include <cmath>
#include <limits>
#include <utility>

namespace shale::document {
namespace {

std::optional<int64_t> truncate(ValueView number) {
  if (number.is_integer()) return number.as_integer();
  if (number.is(Type::decimal)) return number.as_decimal().to_int64();
  const double value = number.as_double();
  if (value >= -0x1p63 && value < 0x1p63) return static_cast<int64_t>(value);
  return std::nullopt;
}

}  // namespace

double to_double(ValueView number) {
  if (number.is_integer()) return static_cast<double>(number.as_integer());
  return number.is(Type::decimal) ? number.as_decimal().to_double() : number.as_double();
}

Decimal to_exact_decimal(ValueView number) {
  if (number.is_integer()) return Decimal(number.as_integer());
  return number.is(Type::decimal) ? number.as_decimal() : Decimal::from_double(number.as_double());
}

int64_t to_int64_saturated(ValueView number) {
  if (const auto value = truncate(number)) return *value;
  if (is_nan(number)) return 0;
  return to_double(number) < 0 ? std::numeric_limits<int64_t>::min()
                               : std::numeric_limits<int64_t>::max();
}

std::optional<int64_t> exact_int64(ValueView value) {
  const bool whole =
      value.is_integer() ||
      (value.is(Type::float64) && std::trunc(value.as_double()) == value.as_double()) ||
      (value.is(Type::decimal) && value.as_decimal().is_integral());
  return whole ? truncate(value) : std::nullopt;
}

std::optional<int32_t> exact_int32(ValueView value) {
  const auto wide = exact_int64(value);
  if (!wide || !std::in_range<int32_t>(*wide)) return std::nullopt;
  return static_cast<int32_t>(*wide);
}

bool is_nan(ValueView value) {
  if (value.is(Type::float64)) return std::isnan(value.as_double());
  return value.is(Type::decimal) && value.as_decimal().is_nan();
}

bool is_infinite(ValueView value) {
  if (value.is(Type::float64)) return std::isinf(value.as_double());
  return value.is(Type::decimal) && value.as_decimal().is_infinite();
}

bool is_truthy(ValueView value) {
  switch (value.type()) {
    case Type::boolean: return value.as_bool();
    case Type::int32:
    case Type::int64: return value.as_integer() != 0;
    case Type::float64: return value.as_double() != 0;
    case Type::decimal: return !value.as_decimal().is_zero();
    default: return !value.is_nullish();
  }
}

}  // namespace shale::document
