#include "mapper/numeric.hpp"

#include <algorithm>

#include "document/bytes.hpp"
#include "document/intel_decimal.hpp"

namespace shale::mapper {
namespace {

using document::append_big;
using document::Decimal;

constexpr int places_per_digit = 4;
constexpr int base = 10'000;
enum Sign : uint16_t {
  positive = 0,
  negative = 0x4000,
  not_a_number = 0xC000,
  infinity = 0xD000,
  negative_infinity = 0xF000,
};

void append_header(std::string& out, size_t digits, int weight, Sign sign, int scale) {
  append_big(out, static_cast<uint16_t>(digits));
  append_big(out, static_cast<int16_t>(weight));
  append_big<uint16_t>(out, sign);
  append_big(out, static_cast<uint16_t>(scale));
}

}  // namespace

void append_numeric(std::string& out, const Decimal& value) {
  if (value.is_nan()) return append_header(out, 0, 0, not_a_number, 0);
  if (value.is_infinite()) {
    return append_header(out, 0, 0, value.is_negative() ? negative_infinity : infinity, 0);
  }
  auto [is_negative, coefficient, exponent] = value.parts();
  const int scale = std::max(-exponent, 0);
  if (coefficient == 0) return append_header(out, 0, 0, positive, scale);

  for (; exponent % places_per_digit != 0; --exponent) coefficient *= 10;
  for (; coefficient % base == 0; coefficient /= base) exponent += places_per_digit;
  uint16_t digits[10];
  int count = 0;
  for (; coefficient > 0; coefficient /= base) digits[count++] = coefficient % base;
  append_header(out, count, exponent / places_per_digit + count - 1,
                is_negative ? negative : positive, scale);
  while (count > 0) append_big(out, digits[--count]);
}

Decimal read_numeric(std::string_view encoded) {
  const auto field = [&](size_t index) {
    return document::load_big<uint16_t>(&encoded[index * 2]);
  };
  const int count = field(0);
  const int weight = static_cast<int16_t>(field(1));
  const int sign = field(2);
  const int scale = field(3);
  if (sign == not_a_number) return Decimal::nan();
  if (sign >= infinity) return Decimal::infinity(sign == negative_infinity);

  // As text with exactly `scale` decimal places, which the library keeps where it can.
  std::string text = sign == negative ? "-0" : "0";
  for (int digit = 0; digit < count; ++digit) {
    text += std::to_string(base + field(4 + digit)).substr(1);
  }
  const int exponent = count == 0 ? -scale : (weight + 1 - count) * places_per_digit;
  const int padding = std::min(exponent + scale, Decimal::max_digits);
  text.resize(text.size() + padding, '0');
  text += "E" + std::to_string(exponent - padding);
  _IDEC_flags flags = 0;
  return document::from_intel(bid128_from_string(text.data(), BID_ROUNDING_TO_NEAREST, &flags));
}

}  // namespace shale::mapper
