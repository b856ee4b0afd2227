#pragma once

#include "query/match/filter.hpp"
#include "translator/predicate.hpp"

namespace shale::translator {

// Whether the value in one scalar column passes a comparison, $in, $type or $regex, with MongoDB's
// meaning. False where the column is NULL.
Predicate test_column(const query::Condition& test, const Node& node, int position,
                      const query::Collator* collator);

}  // namespace shale::translator
