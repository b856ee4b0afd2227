#pragma once

// What an upsert takes from its filter: the paths that the filter holds equal to one value.

#include "query/match/filter.hpp"

namespace shale::query::update {

// The document that operators or a pipeline start from. {"a.b": 1, c: {$gt: 2}} gives {a: {b: 1}}.
// Throws NotSingleValueField if two equalities overlap.
Document seed_document(const Filter& filter);

// The same for a replacement, which takes only the _id.
Document seed_id(const Filter& filter);

}  // namespace shale::query::update
