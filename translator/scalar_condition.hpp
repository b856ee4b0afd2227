#pragma once

#include <optional>
#include <vector>

#include "query/match/filter.hpp"
#include "translator/predicate.hpp"

namespace shale::translator {

// Whether it is $eq, $in or a range.
bool is_comparison(query::Condition::Kind kind);
// Those of a comparison: one, or for $in any number.
std::vector<ValueView> operands_of(const query::Condition& test);
// Whether it is a comparison with an operand of one of these types.
bool compares_with(const query::Condition& test, TypeSet types);
bool matches_missing(const query::Condition& test);
// MinKey and MaxKey compare with every type, and undefined has rules of its own.
bool crosses_types(const query::Condition& test);

// The value of a column of this type that equals `operand`, if it can hold one.
std::optional<Value> equivalent_in(ColumnType type, ValueView operand);

// Whether the value in one scalar column passes a comparison, $in, $type or $regex, with MongoDB's
// meaning. False where the column is NULL.
Predicate test_column(const query::Condition& test, const Sql& column, ColumnType type,
                      const query::Collator* collator);

}  // namespace shale::translator
