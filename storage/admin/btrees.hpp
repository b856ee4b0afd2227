#pragma once

// The option sqlIndex: ordinary B-trees on the typed columns of an index's fields, for SQL users.
// Shale's own queries use the index's key table.

#include "storage/catalog/state.hpp"
#include "storage/work.hpp"

namespace shale::storage {

// Builds those that are missing, without blocking writers. Columns come and need them at any time,
// so the background does this too, whenever the collection has changed.
void add_btrees(Session& session, const CollectionState& state);

void drop_btrees(Work& work, const CollectionState& state, const Index& index);

}  // namespace shale::storage
