#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace shale::document {

// An IEEE 754 decimal128, over Intel's decimal library. Operations round to nearest, ties to even.
class Decimal {
 public:
  // A finite number: (negative ? -1 : 1) * coefficient * 10^exponent.
  struct Parts {
    bool negative;
    __uint128_t coefficient;
    int exponent;
  };
  static constexpr int max_digits = 34;
  static constexpr int min_exponent = -6176;
  static constexpr int max_exponent = 6111;

  // Zero.
  Decimal() : Decimal(int64_t{0}) {}
  explicit Decimal(int64_t value);
  // The double's binary value, rounded to 34 digits.
  static Decimal from_double(double value);
  static Decimal from_bits(uint64_t high, uint64_t low) { return {high, low}; }
  // The parts must be within the limits above.
  static Decimal from_parts(Parts parts);
  static Decimal nan();
  static Decimal infinity(bool negative = false);
  // Nothing if the text is no number, or would have to be rounded.
  static std::optional<Decimal> parse_exactly(std::string_view text);

  uint64_t high_bits() const { return high_; }
  uint64_t low_bits() const { return low_; }
  // The number must be finite.
  Parts parts() const;

  bool is_nan() const;
  bool is_infinite() const;
  bool is_finite() const { return !is_nan() && !is_infinite(); }
  bool is_zero() const { return is_finite() && parts().coefficient == 0; }
  // Whether the sign bit is set, as it is in -0.
  bool is_negative() const { return (high_ >> 63) != 0; }
  bool is_integral() const;

  double to_double() const;
  // Truncates toward zero. Nothing if the result is not an int64.
  std::optional<int64_t> to_int64() const;
  std::string to_string() const;

  Decimal abs() const { return {high_ & ~sign_bit, low_}; }
  Decimal operator-() const { return {high_ ^ sign_bit, low_}; }
  Decimal operator+(const Decimal& other) const;
  Decimal operator-(const Decimal& other) const;
  Decimal operator*(const Decimal& other) const;
  Decimal operator/(const Decimal& other) const;

  // By value, and unordered with NaN, like doubles.
  std::partial_ordering operator<=>(const Decimal& other) const;
  bool operator==(const Decimal& other) const { return (*this <=> other) == 0; }

 private:
  static constexpr uint64_t sign_bit = uint64_t{1} << 63;
  Decimal(uint64_t high, uint64_t low) : high_(high), low_(low) {}

  uint64_t high_;
  uint64_t low_;
};

}  // namespace shale::document
