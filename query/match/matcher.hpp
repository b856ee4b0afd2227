#pragma once

#include "query/match/filter.hpp"
#include "query/match/traversal.hpp"

namespace shale::query {

// The test of an `in`, `regex` or `other` condition, on each value that its path reaches. That of
// $expr and $jsonSchema has an empty path, and so gets the document.
class CompiledTest {
 public:
  virtual ~CompiledTest() = default;

  virtual bool passes(ValueView value) const = 0;
  // For a test of the document: the parts that it reads.
  virtual void add_dependencies(Dependencies& dependencies) const {
    dependencies.whole_document = true;
  }
};

namespace match {

// One of the five comparisons. Only values of the operand's rank compare, except with MinKey and
// MaxKey. Missing equals null, and NaN equals itself and is in no order with other numbers.
bool compares(Condition::Kind comparison, ValueView value, ValueView operand,
              const Collator* collator);

// Whether the condition holds for a document, or for an element under $elemMatch.
bool holds(const Condition& condition, ValueView root, const Collator* collator);

// For a condition that holds, the position that the positional `$` stands for.
Position matched_position(const Condition& condition, ValueView root, const Collator* collator,
                          ClauseOrder order);

}  // namespace match
}  // namespace shale::query
