#include "query/pipeline/grouping/granularity.hpp"

#include <bit>
#include <cmath>

#include "document/number.hpp"
#include "query/numeric/arithmetic.hpp"

namespace shale::query {
namespace {

using document::Decimal;
using Series = std::vector<double>;

constexpr ErrorCode unknown_granularity{40257};
constexpr ErrorCode granularity_needs_number{40258};
constexpr ErrorCode granularity_on_nan{40259};
constexpr ErrorCode granularity_on_negative{40260};

// IEC 60063's finer series: `steps` equal ratios, to three digits, with its one exception.
Series three_digit_series(int steps) {
  Series series;
  for (int i = 0; i < steps; ++i) {
    const double number = std::round(100 * std::pow(10.0, static_cast<double>(i) / steps));
    series.push_back(number == 919 ? 920 : number);
  }
  return series;
}

// As MongoDB has them: its R40 lacks 335, and its R80 has only what R40 does not.
Series series_named(std::string_view name) {
  if (name == "POWERSOF2") return {};
  if (name == "1-2-5") return {10, 20, 50};
  if (name == "R5") return {10, 16, 25, 40, 63};
  if (name == "R10") return {100, 125, 160, 200, 250, 315, 400, 500, 630, 800};
  if (name == "R20") {
    return {100, 112, 125, 140, 160, 180, 200, 224, 250, 280,
            315, 355, 400, 450, 500, 560, 630, 710, 800, 900};
  }
  if (name == "R40") {
    return {100, 106, 112, 118, 125, 132, 140, 150, 160, 170, 180, 190, 200,
            212, 224, 236, 250, 265, 280, 300, 315, 355, 375, 400, 425, 450,
            475, 500, 530, 560, 600, 630, 670, 710, 750, 800, 850, 900, 950};
  }
  if (name == "R80") {
    return {103, 109, 115, 122, 128, 136, 145, 155, 165, 175, 185, 195, 206, 218,
            230, 243, 258, 272, 290, 307, 325, 345, 365, 387, 412, 437, 462, 487,
            515, 545, 575, 615, 650, 690, 730, 775, 825, 875, 925, 975};
  }
  if (name == "E6") return {10, 15, 22, 33, 47, 68};
  if (name == "E12") return {10, 12, 15, 18, 22, 27, 33, 39, 47, 56, 68, 82};
  if (name == "E24") {
    return {10, 11, 12, 13, 15, 16, 18, 20, 22, 24, 27, 30,
            33, 36, 39, 43, 47, 51, 56, 62, 68, 75, 82, 91};
  }
  if (name == "E48") return three_digit_series(48);
  if (name == "E96") return three_digit_series(96);
  if (name == "E192") return three_digit_series(192);
  fail(unknown_granularity, "Unknown rounding granularity '{}'", name);
}

// Walks the series, scaled decade by decade, from one that lies wholly below the number.
template <typename Number>
Number round_in_series(Number number, const std::vector<Number>& series, Number scale, bool up) {
  const Number ten(int64_t{10});
  while (series.front() * scale >= number) scale = scale / ten;
  while (series.front() * (scale * ten) < number) scale = scale * ten;
  Number below(int64_t{0});
  if (scale == below) return below;  // the number is all but zero
  for (;; scale = scale * ten) {
    for (const Number& step : series) {
      const Number preferred = step * scale;
      if (preferred > number) return up ? preferred : below;
      if (preferred < number) below = preferred;
    }
  }
}

Value round_to_power_of_two(ValueView number, bool up) {
  int exponent = 0;
  bool exact = false;
  if (number.is_integer()) {
    const auto bits = static_cast<uint64_t>(number.as_integer());
    exponent = static_cast<int>(std::bit_width(bits));
    exact = std::has_single_bit(bits);
  } else {
    exact = std::frexp(document::to_double(number), &exponent) == 0.5;
  }
  if (!up) exponent -= exact ? 2 : 1;

  const double power = std::ldexp(1.0, exponent);
  if (number.is(Type::decimal)) return Decimal::from_double(power);
  constexpr int int64_bits = 63;
  if (exponent < 0 || exponent >= int64_bits) return power;
  return Value::narrowest(int64_t{1} << exponent);
}

}  // namespace

Granularity::Granularity(std::string_view name) : series_(series_named(name)) {}

void Granularity::check(ValueView number) {
  if (!number.is_number()) {
    fail(granularity_needs_number,
         "$bucketAuto can specify a 'granularity' with numeric boundaries only, but found a value "
         "with type: {}",
         type_name(number.type()));
  }
  if (document::is_nan(number)) {
    fail(granularity_on_nan, "$bucketAuto cannot apply a 'granularity' to NaN");
  }
  if (document::to_double(number) < 0) {
    fail(granularity_on_negative, "$bucketAuto cannot apply a 'granularity' to a negative number");
  }
}

Value Granularity::round(ValueView number, bool up) const {
  const double approximate = document::to_double(number);
  if (approximate == 0 || std::isinf(approximate)) return number;
  if (series_.empty()) return round_to_power_of_two(number, up);
  if (!number.is(Type::decimal)) return round_in_series(approximate, series_, 1.0, up);

  std::vector<Decimal> series;
  for (const double step : series_) series.push_back(numeric::to_decimal(Value(step)));
  return round_in_series(number.as_decimal(), series, Decimal(int64_t{1}), up);
}

}  // namespace shale::query
