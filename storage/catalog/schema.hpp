#pragma once

// Creating and growing collections' tables.

#include <span>

#include "storage/catalog/state.hpp"
#include "storage/work.hpp"

namespace shale::storage {

// The schema of a database, which is created if need be. It cannot be dropped while the work lasts.
// Throws DatabaseDifferCase.
std::string open_database(Work& work, const std::string& database);

// Whether a schema has a table, index, view or type of this name.
bool is_name_taken(Work& work, const std::string& schema, const std::string& name);
Sql relation(const std::string& schema, const std::string& table);

// For a table's own index: a name that no table can want, wherever the table is moved.
std::string constraint_name(int32_t collection_id, int node, std::string_view key);

// Runs `attempt` again if another session took, at the same moment, a name that it had found free.
void retry_on_name_clash(Session& session, const std::function<void(int)>& attempt);

// Adds a collection, with its root table, or a view or a mapping. False if the name is in use.
bool add_collection(Work& work, const Namespace& name, const Document& options, bool provisional);

// How long to wait for the lock that a new column needs.
enum class Patience {
  none,        // for a transaction, which may well hold a lock on the table itself
  command,     // one brief try
  background,  // until autovacuum has given way, and then one brief try
};

// Adds what the documents call for, in a short transaction of its own, and returns the collection
// as it is then: null if it has been dropped. Columns that cannot be added right now are left out.
StatePtr grow_schema(Session& session, const CollectionState& state,
                     std::span<const DocView> documents, Patience patience);

}  // namespace shale::storage
