#pragma once

// Collection's reading half.

#include "storage/collection.hpp"
#include "storage/target.hpp"

namespace shale::storage {

// The stream works on its own copy of the target.
query::StreamPtr select(const Target& target, query::Selection selection, size_t first_batch);

int64_t count_selected(Target& target, query::Selection selection);

Explanation explain_selection(Target& target, query::Selection selection,
                              Collection::Purpose purpose, bool run);

}  // namespace shale::storage
