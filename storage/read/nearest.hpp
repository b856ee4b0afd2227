#pragma once

#include "query/selection.hpp"
#include "query/stream.hpp"
#include "storage/read/reader.hpp"

namespace shale::storage {

// The documents of a selection with $near, the nearest first, before its skip and limit. They are
// read in widening rings, so the first few cost little. Null if rings would not narrow the reading.
query::StreamPtr nearest_first(const Target& target, const query::Selection& selection);

}  // namespace shale::storage
