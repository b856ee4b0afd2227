// $mod and the $bits operators, which read numbers as 64-bit integers.

#include <cmath>

#include "document/number.hpp"
#include "document/text.hpp"
#include "query/match/conditions.hpp"
#include "query/match/matcher.hpp"

namespace shale::query::match {
namespace {

// The number without its fraction, if that is an int64.
std::optional<int64_t> whole_part(ValueView value) {
  if (value.is_integer()) return value.as_integer();
  if (value.is(Type::decimal)) return value.as_decimal().to_int64();
  if (!value.is(Type::float64)) return std::nullopt;
  return exact_int64(Value(std::trunc(value.as_double())));
}

class ModTest final : public CompiledTest {
 public:
  ModTest(int64_t divisor, int64_t remainder) : divisor_(divisor), remainder_(remainder) {}

  bool passes(ValueView value) const override {
    const auto dividend = whole_part(value);
    // The least int64 divided by -1 overflows.
    return dividend && (divisor_ == -1 ? 0 : *dividend % divisor_) == remainder_;
  }

 private:
  int64_t divisor_;
  int64_t remainder_;
};

int64_t mod_operand(ValueView value, std::string_view role) {
  if (!value.is_number()) fail(code::bad_value, "malformed mod, {} not a number", role);
  const auto whole = whole_part(value);
  if (!whole)
    fail(code::bad_value, "malformed mod, {} value is invalid: {}", role, describe(value));
  return *whole;
}

// The bits that are asked about within one byte.
struct ByteMask {
  size_t index;
  uint8_t bits;
};
using Mask = std::vector<ByteMask>;

class BitsTest final : public CompiledTest {
 public:
  BitsTest(Mask mask, BitsQuestion question) : mask_(std::move(mask)), question_(question) {}

  // Past its end a number repeats its sign, and binary data is zero.
  bool passes(ValueView value) const override {
    if (value.is(Type::binary)) return answer(value.as_binary().bytes, 0);
    const auto number = exact_int64(value);
    return number && answer(Value(*number).bytes(), *number < 0 ? 0xFF : 0);
  }

 private:
  bool answer(std::string_view bytes, uint8_t padding) const {
    for (const auto [index, bits] : mask_) {
      const uint8_t byte = index < bytes.size() ? static_cast<uint8_t>(bytes[index]) : padding;
      const int as_asked = (question_.are_set ? byte : ~byte) & bits;
      if (question_.of_all && as_asked != bits) return false;
      if (!question_.of_all && as_asked != 0) return true;
    }
    return question_.of_all;
  }

  Mask mask_;
  BitsQuestion question_;
};

Mask mask_of_bytes(std::string_view bytes) {
  Mask mask;
  for (size_t i = 0; i < bytes.size(); ++i) {
    if (bytes[i] != 0) mask.push_back({i, static_cast<uint8_t>(bytes[i])});
  }
  return mask;
}

Mask mask_of_positions(DocView positions) {
  Mask mask;
  for (const auto [key, value] : positions) {
    const auto position = exact_int32(value);
    if (!position || *position < 0) {
      fail(code::bad_value, "bit positions must be 32-bit integers that are >= 0 but got: {}",
           describe(value));
    }
    mask.push_back({static_cast<size_t>(*position / 8), static_cast<uint8_t>(1 << *position % 8)});
  }
  return mask;
}

Mask parse_mask(Element operand) {
  const auto [name, value] = operand;
  if (value.is_array()) return mask_of_positions(value.as_document());
  if (value.is(Type::binary)) return mask_of_bytes(value.as_binary().bytes);
  if (!value.is_number()) {
    fail(code::bad_value, "{} takes an Array, a number, or a BinData but received: {}", name,
         describe(value));
  }
  const auto bits = exact_int64(value);
  if (!bits || *bits < 0) {
    fail(code::failed_to_parse, "Expected a non-negative 64-bit integer in: {}: {}", name,
         describe(value));
  }
  return mask_of_bytes(Value(*bits).bytes());
}

}  // namespace

Condition mod_condition(const Path& path, ValueView operand) {
  if (!operand.is_array()) fail(code::bad_value, "malformed mod, needs to be an array");
  const DocView pair = operand.as_document();
  if (pair.count() != 2) {
    fail(code::bad_value, "malformed mod, {} elements",
         pair.count() < 2 ? "not enough" : "too many");
  }
  const int64_t divisor = mod_operand(pair.at(0), "divisor");
  const int64_t remainder = mod_operand(pair.at(1), "remainder");
  if (divisor == 0) fail(code::bad_value, "divisor cannot be 0");
  return {.kind = Condition::Kind::other,
          .path = path,
          .test = std::make_shared<ModTest>(divisor, remainder)};
}

Condition bits_condition(const Path& path, Element operand, BitsQuestion question) {
  return {.kind = Condition::Kind::other,
          .path = path,
          .test = std::make_shared<BitsTest>(parse_mask(operand), question)};
}

}  // namespace shale::query::match
