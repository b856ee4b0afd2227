#pragma once

// Filters are parsed at two levels: a document of clauses (parser.cpp), and the operators on one
// field (field_operators.cpp).

#include "query/match/filter.hpp"

namespace shale::query::match {

// What holds while one filter is parsed.
struct Scope {
  const Document& spec;
  const ContextPtr& context;
  FilterUse use;
  // Set on meeting $expr.
  bool& has_expression;
  // False within $elemMatch.
  bool at_top = true;

  // Owns a part of the filter without copying it.
  Value keep(ValueView part) const { return {part, spec.owner()}; }
};

// {a: 1, $or: [...]}
Condition parse_clauses(DocView clauses, const Scope& scope);
// Whether this operator is a clause of its own, as $or is, rather than a test on a field.
bool is_clause_operator(std::string_view name);

// {$gt: 1, $lt: 5}, for the field at `path`.
Condition parse_field_operators(const Path& path, DocView operators, const Scope& scope);

}  // namespace shale::query::match
