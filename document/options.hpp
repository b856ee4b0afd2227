#pragma once

// The options of a command, a stage or a nested specification, declared once:
//
//   constexpr Option find_options[] = {
//       {"filter", Type::object},
//       {.name = "limit", .types = TypeSet::numbers(), .min = 0},
//       {.name = "allowDiskUse", .types = Type::boolean, .fallback = 1},
//   };
//   const Options options("find", body, find_options);
//
// The declaration produces MongoDB's errors for an unknown, repeated, missing, mistyped or
// out-of-range field. As in MongoDB, null stands for an absent field, unless null is declared.

#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "document/view.hpp"

namespace shale::document {

// A flag that may also be written as a number.
constexpr TypeSet lenient_flag = TypeSet::numbers() | Type::boolean;

struct Option {
  std::string_view name;
  TypeSet types = TypeSet::any();
  bool required = false;
  // Bounds on a number, after truncation.
  int64_t min = std::numeric_limits<int64_t>::min();
  int64_t max = std::numeric_limits<int64_t>::max();
  // What integer() and flag() return when the field is absent.
  int64_t fallback = 0;
};

// Views into the parsed document and the declaration, which must outlive it.
class Options {
 public:
  using KeyTest = bool (*)(std::string_view key);

  // `owner` names the document in messages. Undeclared keys that pass `tolerated` are skipped.
  Options(std::string_view owner, DocView fields, std::span<const Option> declared,
          KeyTest tolerated = nullptr);

  // Every name below must have been declared.
  ValueView operator[](std::string_view name) const { return values_[position(name)]; }
  bool has(std::string_view name) const { return !(*this)[name].is_missing(); }

  bool flag(std::string_view name) const;
  int64_t integer(std::string_view name) const;
  std::optional<int64_t> optional_integer(std::string_view name) const;
  // Empty when absent.
  std::string_view string(std::string_view name) const;
  // An object or an array; empty when absent.
  DocView document(std::string_view name) const;

 private:
  size_t position(std::string_view name) const;

  std::span<const Option> declared_;
  std::vector<ValueView> values_;
};

// Throws TypeMismatch, in the words of Options, unless the value has one of the types.
void require_type(std::string_view owner, std::string_view name, ValueView value, TypeSet types);

}  // namespace shale::document
