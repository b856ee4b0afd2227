#pragma once

#include <array>
#include <optional>
#include <span>

#include "translator/predicate.hpp"

namespace shale::translator {

// A value whose type may differ from row to row, as one SQL expression for each type that it can
// have. In any row at most one of them is not NULL.
//
//   price, sometimes an int, a double or null:
//   parts[whole] = t0.price_i, parts[real] = t0.price_d, is_null = t0.price_n
//
// Where SQL cannot give MongoDB's result for some row, as when a long overflows, an expression
// raises a range error or divides by zero. The pipeline is then run in memory instead.
struct Scalar {
  // In MongoDB's order across types. `whole` is an integer or a bigint.
  enum Part : uint8_t { whole, real, text, uuid, object_id, boolean, date };
  static constexpr Part all_parts[] = {whole, real, text, uuid, object_id, boolean, date};
  static constexpr Part other_than_numbers[] = {text, uuid, object_id, boolean, date};

  static ColumnType column_type(Part part);
  // Nothing for a type that no part holds.
  static std::optional<Part> part_for(ColumnType type);

  static Scalar missing() { return {}; }
  static Scalar null() { return {.is_null = true}; }
  static Scalar nullable(Part part, Sql value);
  static Scalar certain(Part part, Sql value);
  static Scalar truth_of(const Predicate& condition);
  static std::optional<Scalar> constant(ValueView value);

  bool has(Part part) const { return !parts[part].empty(); }
  bool has_number() const { return has(whole) || has(real); }
  // Whether it is always null, missing or in one of these parts.
  bool has_only(std::initializer_list<Part> allowed) const;
  // Whether its numbers can be of more than one type.
  bool has_mixed_numbers() const;
  // The length of its SQL.
  size_t size() const;

  Predicate is_set(Part part) const;
  // Neither null nor missing.
  Predicate has_value() const;
  Predicate is_truthy() const;

  // These three need has_number(), and are NULL for other values. The first rounds a large long.
  Sql as_double() const;
  Sql as_exact_double() const;
  // The number in one SQL type, exactly.
  Sql as_number() const;

  // Empty for a type that it never has. Each binds tighter than any operator.
  std::array<Sql, std::size(all_parts)> parts;
  // Where `whole` is set: whether it is a long rather than an int.
  Predicate is_long = false;
  // Where no part is set: whether it is null rather than missing.
  Predicate is_null = false;
  // Whether it has one part, which is never NULL.
  bool is_certain = false;
  // Whether values that are not numbers may pass for missing ones, so that it is good only for
  // sums.
  bool is_partial = false;
};

struct Branch {
  Predicate condition;
  Scalar value;
};

// The value of the first branch whose condition holds.
Scalar choose(std::span<const Branch> branches, const Scalar& otherwise);

// The condition as a boolean that is never NULL.
Sql as_boolean(const Predicate& condition);
bool is_constant(const Predicate& condition);
// coalesce() of those that are not empty. Empty if all are.
Sql first_not_null(std::span<const Sql> values);
inline Sql first_not_null(std::initializer_list<Sql> values) {
  return first_not_null(std::span(values.begin(), values.size()));
}
Predicate exceeds_int(const Sql& whole);

}  // namespace shale::translator
