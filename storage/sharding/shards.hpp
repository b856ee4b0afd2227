#pragma once

// Collections whose tables Citus spreads over its workers. docs/sharding.md has the design.

#include "storage/catalog/state.hpp"
#include "storage/work.hpp"

namespace shale::storage {

// Spreads a collection that writers are locked out of. `shards` of 0 leaves their number to Citus.
void distribute_collection(Work& work, const CollectionState& state, DocView key, int shards);

// Puts each row of a new table on the worker that has its document's root row.
void colocate(Work& work, const CollectionState& state, const Sql& table);

// For a transaction's first use of a sharded collection: takes its snapshot on every worker, and
// throws WriteConflict if those may show documents that are newer than `state`.
void pin_workers(Work& work, const CollectionState& state);

// Throws IllegalOperation for a sharded collection. `action` is as in "cannot be <action>".
void refuse_sharded(const CollectionState& state, std::string_view action);

}  // namespace shale::storage
