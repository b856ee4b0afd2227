#pragma once

// Work on a collection's storage that changes none of its documents. All throw NamespaceNotFound.

#include "storage/collection_info.hpp"
#include "storage/session.hpp"

namespace shale::storage {

// Bytes that hold dead rows, estimated from PostgreSQL's statistics, which lag by seconds.
struct FreeSpace {
  int64_t in_tables = 0;
  int64_t in_indexes = 0;

  int64_t total() const { return in_tables + in_indexes; }
};

FreeSpace estimate_free_space(Session& session, const Namespace& name);

// Vacuums the collection's tables and key tables while readers and writers carry on. Their dead
// rows' space can then be reused; the result is how much of it went back to the file system.
int64_t compact_collection(Session& session, const Namespace& name);

// Makes the keys of every index but _id_ anew from the documents, in one transaction. Writers wait
// until it ends, and readers use the old keys.
void rebuild_indexes(Session& session, const Namespace& name);

}  // namespace shale::storage
