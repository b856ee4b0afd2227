#pragma once

// Hashes that are equal for queries which differ only in their constants, by which tools group
// explained queries. They follow MongoDB's notion of a shape, but are not MongoDB's numbers.

#include <string>

#include "query/selection.hpp"

namespace shale::server {

// queryShapeHash: of a command as it was written.
std::string command_shape_hash(DocView command);

// planCacheShapeHash: of what bears on the choice of a plan. The order of clauses does not.
std::string plan_shape_hash(const query::Selection& selection);

}  // namespace shale::server
