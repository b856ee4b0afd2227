#pragma once

// A mapping tells the shape of all its documents, so a query can ask for less of them than it could
// of any others. Both functions take the mapping as it is stored.

#include "query/pipeline/plan.hpp"
#include "query/projection/projection.hpp"

namespace shale::mapper {

// What a projection reads. For one that keeps all but some fields, it is the others.
query::Dependencies needs_in(DocView mapping, const query::Projection& projection);

// Narrows the plan's selection by the steps that follow it, which stay. A leading projection gives
// its needs. Conditions on an unwound array go up to its parent, and down to its rows:
//
//   [{$unwind: "$lines"}, {$match: {"lines.sku": "ink"}}]
//   filter {lines: {$elemMatch: {sku: "ink"}}}, and of lines only the elements with {sku: "ink"}
void narrow_plan(DocView mapping, query::Plan& plan);

}  // namespace shale::mapper
