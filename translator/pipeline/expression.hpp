#pragma once

#include "query/expression/expression.hpp"
#include "query/projection/projection.hpp"
#include "translator/pipeline/values/binding.hpp"

namespace shale::translator {

// What a stage's expressions are evaluated on.
struct Scope {
  // Nothing unless SQL can give exactly the expression's value, as a Scalar.
  std::optional<Scalar> evaluate(const query::Expression& expression) const;
  // Nothing if the expression is left to memory and could fail there. Paths and constants cannot,
  // so they are at worst unknown.
  std::optional<Binding> bind(const query::Expression& expression) const;
  // The document after a projection, under the same condition.
  std::optional<Binding> project(const query::Projection& projection) const;

  // Whether each $expr at the filter's top or in its $and holds. Not exact unless SQL can tell.
  Predicate passes_expression(const query::Filter& filter) const;

  Binding document;
  StoredRows& rows;
  // With a collator, SQL cannot compare strings.
  bool collated;
};

// The filter without those.
query::Filter without_expression(const query::Filter& filter);

}  // namespace shale::translator
