#pragma once

// Makers of conditions. Each checks its operand and throws MongoDB's errors.

#include <string_view>
#include <vector>

#include "query/expression/expression.hpp"
#include "query/match/filter.hpp"

namespace shale::query::match {

// These three keep the tree flat: see Filter::root().
Condition all_of(std::vector<Condition> children);
Condition any_of(std::vector<Condition> children);
Condition negation(Condition child);
inline Condition always(bool outcome) {
  return outcome ? all_of({}) : any_of({});
}

Condition comparison(Condition::Kind kind, const Path& path, Value operand);
Condition regex_condition(const Path& path, document::Regex regex);
// {path: value}: a regex is matched, and any other value must be equal.
Condition value_condition(const Path& path, Value value);
Condition in_condition(const Path& path, const Value& list, const ContextPtr& context);
Condition mod_condition(const Path& path, ValueView operand);

// What $bitsAllSet, $bitsAllClear, $bitsAnySet and $bitsAnyClear ask.
struct BitsQuestion {
  bool of_all;
  bool are_set;
};
Condition bits_condition(const Path& path, Element operand, BitsQuestion question);

// True where the expression is. Conditions that it implies stand beside it, for indexes and SQL.
Condition expression_condition(Expression expression);
// JavaScript must be available.
Condition where_condition(std::string_view source, const ContextPtr& context);
Condition schema_condition(DocView schema, const Context& context);

// The types that a name in $type or bsonType stands for: one, or those of "number".
TypeSet types_named(std::string_view name);

}  // namespace shale::query::match
