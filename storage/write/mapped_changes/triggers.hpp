#pragma once

// How the changes of a watchable mapping's tables are recorded, whoever makes them.
//
// A trigger on each table finds the documents that show the changed row, and adds one record for
// each to shale.mapped_changes. Just before the commit, a deferred trigger on that table gives each
// record an image of its document. Both run as Shale's role, so writers need no privilege for them.
// They take no lock that another writer could wait for, and no change of the tables makes them
// fail. In a SERIALIZABLE transaction they read no table, because predicate locks would make
// writers of different documents conflict. Its records thus have no image, and a child's record
// stands for its documents. See events.hpp for what becomes of the records.

#include "storage/catalog/state.hpp"
#include "storage/transaction/sql_transaction.hpp"

namespace shale::storage {

// For a mapping that is being created, if it is watchable. See also remove_change_triggers().
void add_change_triggers(SqlTransaction& txn, const CatalogRecord& record);

// Throws if one of the tables lacks them, as after it was dropped and created again.
void check_change_triggers(OperationContext& op, const CollectionInfo& info);

// An expression: the rows of the document with this handle, as the bytes of an array of records.
Sql image_of(const Layout& layout, const Sql& handle);
// The image_query of shale.mapped_watches.
std::string image_query(const Layout& layout);

}  // namespace shale::storage
