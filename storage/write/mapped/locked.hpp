#pragma once

// Why no update is lost, although a SQL writer of a child's row does not lock the root's.
//
// A writer locks every writable row of the document, each table after its parent, and only then
// reads the document in a new snapshot. It keeps what it has read only if it holds the lock of each
// writable row in it. So the rows that it decides from are the latest, and stay so until it
// commits:
//
// - A SQL update, delete or move of a row either comes before the lock and is read, or waits.
// - A SQL insert, or a move into the document, has to lock the parent's row for its foreign key,
//   and so does the same. Without a foreign key, or with a deferred one, the row may come between
//   the locks and the read, which are then repeated. If it comes later the writer misses it, and
//   since each statement names one row by its key, leaves it alone. It then counts as later.
//
// The rows of references are read in the same snapshot, but never written and so not locked.
//
// SQL writers may lock in any order. Shale's wait for a lock ends well before PostgreSQL looks for
// a deadlock, so it is usually Shale's write that gives way and runs again.
//
// A user's transaction reads from its own snapshot. PostgreSQL refuses the lock of a row that has
// changed since, and a row that has joined the document since is looked for on another connection.
// Either is a WriteConflict.

#include <optional>

#include "mapper/writing/model.hpp"
#include "storage/catalog/state.hpp"
#include "storage/transaction/sql_transaction.hpp"

namespace shale::storage {

// The document with its hidden fields. It also checks that the tables are as `state` has them.
std::optional<Document> lock_mapped_document(SqlTransaction& txn, const CollectionState& state,
                                             ValueView id);

// The same without locks or that check, for a condition on the root node of the model's layout.
std::optional<Document> read_mapped_document(SqlTransaction& txn, const mapper::WriteModel& model,
                                             const Sql& condition);

}  // namespace shale::storage
