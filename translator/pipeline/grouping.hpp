#pragma once

// The keys and accumulators of a $group. Each takes a value of the input of `groups`, and returns a
// value of its groups. Of equal numbers of different types, each picks the one that memory would.

#include "translator/pipeline/select.hpp"

namespace shale::translator {

// Adds a key. Unless it is a field of a compound key, missing counts as null.
Scalar group_key(Select& groups, const Scalar& value, bool tells_null_from_missing);

// {$sum: 1}
Scalar row_count();
// The values of these two may be partial.
Scalar sum(Select& groups, const Scalar& value);
Scalar average(Select& groups, const Scalar& value);

Scalar minimum(Select& groups, const Scalar& value);
Scalar maximum(Select& groups, const Scalar& value);

}  // namespace shale::translator
