#include "document/ordered_key.hpp"

#include <cmath>

#include "document/collator.hpp"
#include "document/number.hpp"

namespace shale::document {
namespace {

// Each rank has eight tags. Numbers use four of them.
constexpr int tags_per_rank = 8;
enum NumberTag : char { nan_tag, negative_tag, zero_tag, positive_tag };

char rank_tag(Type type) {
  return static_cast<char>((type_rank(type) + 1) * tags_per_rank);
}

void invert(std::string& key, size_t from) {
  for (size_t i = from; i < key.size(); ++i) key[i] = static_cast<char>(~key[i]);
}

void append_escaped(std::string& key, std::string_view text) {
  for (const char byte : text) {
    if (byte == 0 || byte == 1) {
      key += '\1';
      key += static_cast<char>(byte + 1);
    } else {
      key += byte;
    }
  }
}

void append_text(std::string& key, std::string_view text) {
  append_escaped(key, text);
  key += '\0';
}

void append_double_magnitude(std::string& key, double magnitude, bool rounded) {
  append_big(key, std::bit_cast<uint64_t>(magnitude) << 1 | (rounded ? 1 : 0));
}

void append_decimal_magnitude(std::string& key, const Decimal& magnitude) {
  const double nearest = magnitude.to_double();
  const auto order = Decimal::from_double(nearest) <=> magnitude;
  append_double_magnitude(key, order > 0 ? std::nextafter(nearest, 0.0) : nearest, order != 0);
  if (order == 0) return;

  // With exactly 34 digits in the coefficient, the exponent orders first.
  constexpr __uint128_t least = __uint128_t{100'000'000'000'000'000} * 10'000'000'000'000'000;
  Decimal::Parts parts = magnitude.parts();
  for (; parts.coefficient < least; parts.coefficient *= 10) --parts.exponent;
  append_big(key,
             static_cast<uint16_t>(parts.exponent - Decimal::min_exponent + Decimal::max_digits));
  append_big(key, static_cast<uint64_t>(parts.coefficient >> 64));
  append_big(key, static_cast<uint64_t>(parts.coefficient));
}

// The rank's tag is already the last byte of `key`.
void append_number(std::string& key, ValueView number) {
  if (is_nan(number)) return;
  if (!is_truthy(number)) {
    key.back() += zero_tag;
    return;
  }
  const double nearest = to_double(number);
  const bool negative = std::signbit(nearest);
  key.back() += negative ? negative_tag : positive_tag;
  const size_t start = key.size();
  if (number.is(Type::float64) || (number.is_integer() && std::abs(nearest) < 0x1p53)) {
    append_double_magnitude(key, std::abs(nearest), false);
  } else {
    append_decimal_magnitude(key, to_exact_decimal(number).abs());
  }
  if (negative) invert(key, start);
}

void append_fields(std::string& key, DocView fields, const Collator* collator) {
  for (const auto [name, value] : fields) {
    key += rank_tag(value.type());
    append_text(key, name);
    append_ordered_key(key, value, collator);
  }
  key += '\0';
}

void append_after_tag(std::string& key, ValueView value, const Collator* collator) {
  switch (value.type()) {
    case Type::int32:
    case Type::int64:
    case Type::float64:
    case Type::decimal: return append_number(key, value);
    case Type::string:
    case Type::symbol:
      if (collator != nullptr) return append_text(key, collator->sort_key(value.as_string()));
      [[fallthrough]];
    case Type::code: return append_text(key, value.as_string());
    case Type::object: return append_fields(key, value.as_document(), collator);
    case Type::array:
      for (const Element element : value.as_document()) {
        append_ordered_key(key, element.value, collator);
      }
      return key.push_back('\0');
    case Type::date: return append_big(key, static_cast<uint64_t>(value.as_date()) ^ (1ULL << 63));
    case Type::timestamp: return append_big(key, value.as_timestamp());
    case Type::code_with_scope:
      append_text(key, value.as_string());
      return append_fields(key, value.scope(), nullptr);
    case Type::binary:
    case Type::db_pointer: append_big(key, static_cast<uint32_t>(value.bytes().size())); break;
    default: break;
  }
  key += value.bytes();
}

}  // namespace

void append_ordered_key(std::string& key, ValueView value, const Collator* collator,
                        bool descending) {
  const size_t start = key.size();
  key += rank_tag(value.type());
  append_after_tag(key, value, collator);
  if (descending) invert(key, start);
}

std::string ordered_key(ValueView value, const Collator* collator) {
  std::string key;
  append_ordered_key(key, value, collator);
  return key;
}

std::string string_prefix_key(std::string_view prefix) {
  std::string key = rank_begin_key(Type::string);
  append_escaped(key, prefix);
  return key;
}

std::string rank_begin_key(Type type) {
  return {rank_tag(type)};
}

std::string rank_end_key(Type type) {
  return {static_cast<char>(rank_tag(type) + tags_per_rank)};
}

std::string after_prefix(std::string prefix) {
  while (prefix.back() == '\xFF') prefix.pop_back();
  prefix.back() = static_cast<char>(prefix.back() + 1);
  return prefix;
}

}  // namespace shale::document
