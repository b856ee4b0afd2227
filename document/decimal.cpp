#include "document/decimal.hpp"

#include <bson.h>

#include "document/intel_decimal.hpp"

namespace shale::document {
namespace {

constexpr uint64_t nan_bits = uint64_t{0x7C} << 56;
constexpr uint64_t infinity_bits = uint64_t{0x78} << 56;
constexpr int exponent_shift = 49;
constexpr uint64_t exponent_mask = 0x3FFF;
constexpr __uint128_t coefficient_limit =
    __uint128_t{100'000'000'000'000'000} * 100'000'000'000'000'000;

template <typename Operation>
Decimal apply(Operation operation, const Decimal& left, const Decimal& right) {
  _IDEC_flags flags = 0;
  return from_intel(operation(to_intel(left), to_intel(right), BID_ROUNDING_TO_NEAREST, &flags));
}

}  // namespace

Decimal::Decimal(int64_t value) : Decimal(from_intel(bid128_from_int64(value))) {}

Decimal Decimal::from_double(double value) {
  _IDEC_flags flags = 0;
  return from_intel(binary64_to_bid128(value, BID_ROUNDING_TO_NEAREST, &flags));
}

Decimal Decimal::from_parts(Parts parts) {
  const auto exponent = static_cast<uint64_t>(parts.exponent - min_exponent);
  return {(parts.negative ? sign_bit : 0) | exponent << exponent_shift |
              static_cast<uint64_t>(parts.coefficient >> 64),
          static_cast<uint64_t>(parts.coefficient)};
}

Decimal Decimal::nan() {
  return {nan_bits, 0};
}

Decimal Decimal::infinity(bool negative) {
  return {infinity_bits | (negative ? sign_bit : 0), 0};
}

std::optional<Decimal> Decimal::parse_exactly(std::string_view text) {
  bson_decimal128_t value;
  if (!bson_decimal128_from_string(std::string(text).c_str(), &value)) return std::nullopt;
  return Decimal(value.high, value.low);
}

Decimal::Parts Decimal::parts() const {
  // IEEE 754 reads a coefficient of more than 34 digits as zero. With both of these bits set it
  // always is that large, and the exponent sits two bits lower.
  if (((high_ >> 61) & 3) == 3) {
    const auto exponent = static_cast<int>((high_ >> (exponent_shift - 2)) & exponent_mask);
    return {is_negative(), 0, exponent + min_exponent};
  }
  const __uint128_t coefficient =
      __uint128_t{high_ & ((uint64_t{1} << exponent_shift) - 1)} << 64 | low_;
  const auto exponent = static_cast<int>((high_ >> exponent_shift) & exponent_mask);
  return {is_negative(), coefficient < coefficient_limit ? coefficient : 0,
          exponent + min_exponent};
}

bool Decimal::is_nan() const {
  return (high_ & nan_bits) == nan_bits;
}

bool Decimal::is_infinite() const {
  return (high_ & nan_bits) == infinity_bits;
}

bool Decimal::is_integral() const {
  _IDEC_flags flags = 0;
  return is_finite() && from_intel(bid128_round_integral_zero(to_intel(*this), &flags)) == *this;
}

double Decimal::to_double() const {
  _IDEC_flags flags = 0;
  return bid128_to_binary64(to_intel(*this), BID_ROUNDING_TO_NEAREST, &flags);
}

std::optional<int64_t> Decimal::to_int64() const {
  _IDEC_flags flags = 0;
  const int64_t value = bid128_to_int64_int(to_intel(*this), &flags);
  if ((flags & BID_INVALID_EXCEPTION) != 0) return std::nullopt;
  return value;
}

std::string Decimal::to_string() const {
  const bson_decimal128_t value{low_, high_};
  char text[BSON_DECIMAL128_STRING];
  bson_decimal128_to_string(&value, text);
  return text;
}

Decimal Decimal::operator+(const Decimal& other) const {
  return apply(bid128_add, *this, other);
}
Decimal Decimal::operator-(const Decimal& other) const {
  return apply(bid128_sub, *this, other);
}
Decimal Decimal::operator*(const Decimal& other) const {
  return apply(bid128_mul, *this, other);
}
Decimal Decimal::operator/(const Decimal& other) const {
  return apply(bid128_div, *this, other);
}

std::partial_ordering Decimal::operator<=>(const Decimal& other) const {
  if (is_nan() || other.is_nan()) return std::partial_ordering::unordered;
  _IDEC_flags flags = 0;
  if (bid128_quiet_less(to_intel(*this), to_intel(other), &flags) != 0) {
    return std::partial_ordering::less;
  }
  return bid128_quiet_less(to_intel(other), to_intel(*this), &flags) != 0
             ? std::partial_ordering::greater
             : std::partial_ordering::equivalent;
}

}  // namespace shale::document
