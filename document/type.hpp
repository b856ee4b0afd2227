#pragma once

#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>

namespace shale::document {

// BSON's type bytes. `missing` is the absence of a value; it is never stored.
enum class Type : uint8_t {
  missing = 0x00,
  float64 = 0x01,
  string = 0x02,
  object = 0x03,
  array = 0x04,
  binary = 0x05,
  undefined = 0x06,
  object_id = 0x07,
  boolean = 0x08,
  date = 0x09,
  null = 0x0A,
  regex = 0x0B,
  db_pointer = 0x0C,
  code = 0x0D,
  symbol = 0x0E,
  code_with_scope = 0x0F,
  int32 = 0x10,
  timestamp = 0x11,
  int64 = 0x12,
  decimal = 0x13,
  max_key = 0x7F,
  min_key = 0xFF,
};

// The name that $type and error messages use: "double", "objectId", "missing".
std::string_view type_name(Type type);
// The inverse of type_name, for stored types only.
std::optional<Type> type_named(std::string_view name);
// The type with this number in the query language, where MinKey is -1.
std::optional<Type> type_numbered(int64_t number);
// The type's place in the order across types. Types that compare by value share a rank.
int type_rank(Type type);

class TypeSet {
 public:
  constexpr TypeSet() = default;
  constexpr TypeSet(Type type) : bits_(bit(type)) {}
  constexpr TypeSet(std::initializer_list<Type> types) {
    for (Type type : types) bits_ |= bit(type);
  }

  static constexpr TypeSet any() { return TypeSet(~bit(Type::missing), 0); }
  static constexpr TypeSet numbers() {
    return {Type::int32, Type::int64, Type::float64, Type::decimal};
  }

  constexpr bool contains(Type type) const { return (bits_ & bit(type)) != 0; }
  constexpr bool empty() const { return bits_ == 0; }
  constexpr TypeSet operator|(TypeSet other) const { return TypeSet(bits_ | other.bits_, 0); }
  constexpr bool operator==(const TypeSet&) const = default;

  // "string", or "[int, long]" for several.
  std::string names() const;

 private:
  constexpr TypeSet(uint32_t bits, int /*tag*/) : bits_(bits) {}
  static constexpr uint32_t bit(Type type) {
    if (type == Type::min_key) return 1U << 30;
    if (type == Type::max_key) return 1U << 31;
    return 1U << static_cast<int>(type);
  }

  uint32_t bits_ = 0;
};

}  // namespace shale::document
