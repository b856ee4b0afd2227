#include "query/index/hash.hpp"

#include <openssl/evp.h>

#include <limits>

#include "document/number.hpp"
#include "query/numeric/rounding.hpp"

namespace shale::query {
namespace {

using document::append_little;

constexpr int32_t seed = 0;

// The number that MongoDB gives to each rank of types.
int32_t canonical_type(Type type) {
  switch (type) {
    case Type::min_key: return -1;
    case Type::missing:
    case Type::undefined: return 0;
    case Type::null: return 5;
    case Type::int32:
    case Type::int64:
    case Type::float64:
    case Type::decimal: return 10;
    case Type::string:
    case Type::symbol: return 15;
    case Type::object: return 20;
    case Type::array: return 25;
    case Type::binary: return 30;
    case Type::object_id: return 35;
    case Type::boolean: return 40;
    case Type::date: return 45;
    case Type::timestamp: return 47;
    case Type::regex: return 50;
    case Type::db_pointer: return 55;
    case Type::code: return 60;
    case Type::code_with_scope: return 65;
    case Type::max_key: break;
  }
  return 127;
}

struct HashRules {
  const Collator* collator = nullptr;
  bool huge_decimals_are_zero = false;
};

int64_t hashed_number(ValueView number, HashRules rules) {
  // MongoDB keeps the result of an old overflow here, since shard keys depend on it.
  if (number.is(Type::float64) && number.as_double() == 0x1p63) {
    return std::numeric_limits<int64_t>::min();
  }
  if (!number.is(Type::decimal)) return document::to_int64_saturated(number);
  // NaN if the integer would have more digits than a decimal.
  const Value whole(numeric::round_to_places(number.as_decimal(), 0, numeric::Rounding::half_even));
  const bool saturates = document::is_nan(whole) && !rules.huge_decimals_are_zero;
  return document::to_int64_saturated(saturates ? number : ValueView(whole));
}

void append_content(std::string& input, ValueView value, HashRules rules);

void append_fields(std::string& input, DocView fields, HashRules rules) {
  for (const auto [key, value] : fields) {
    append_little(input, canonical_type(value.type()));
    input += key;
    input += '\0';
    append_content(input, value, rules);
  }
  append_little(input, canonical_type(Type::missing));
}

void append_content(std::string& input, ValueView value, HashRules rules) {
  if (value.is_number()) {
    append_little(input, hashed_number(value, rules));
  } else if (value.is_container()) {
    append_fields(input, value.as_document(), rules);
  } else if (value.is(Type::code_with_scope)) {
    input += value.as_string();
    input += '\0';
    append_fields(input, value.scope(), {.huge_decimals_are_zero = rules.huge_decimals_are_zero});
  } else if (rules.collator != nullptr && (value.is_string() || value.is(Type::symbol))) {
    const Value sort_key = rules.collator->sort_key(value.as_string());
    input += sort_key.bytes();
  } else {
    input += value.bytes();
  }
}

int64_t hash_by(HashRules rules, ValueView value) {
  std::string input;
  append_little(input, seed);
  append_little(input, canonical_type(value.type()));
  append_content(input, value, rules);

  unsigned char digest[EVP_MAX_MD_SIZE];
  if (EVP_Digest(input.data(), input.size(), digest, nullptr, EVP_md5(), nullptr) != 1) {
    fail(code::internal_error, "hashed keys need MD5, which this OpenSSL does not provide");
  }
  return document::load_little<int64_t>(reinterpret_cast<const char*>(digest));
}

}  // namespace

int64_t value_hash(ValueView value) {
  return hash_by({}, value);
}

int64_t index_hash(ValueView value, const Collator* collator) {
  return hash_by({.collator = collator, .huge_decimals_are_zero = true}, value);
}

}  // namespace shale::query
