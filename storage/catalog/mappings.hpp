#pragma once

// Mapped collections. Shale's catalog holds only the mapping, among the collection's options. Its
// layout is made afresh whenever the record is read for use, and is kept only while a fingerprint
// of the tables, which every read checks along with the version, stays the same.

#include "storage/catalog/state.hpp"
#include "storage/transaction/sql_transaction.hpp"

namespace shale::storage {

// Gives the record of a mapped collection its layout, or else its fault.
void fit_record(SqlTransaction& txn, CatalogRecord& record);

// Throws unless the mapping fits its tables, and their rows are as unique as it takes them to be.
void check_mapping(OperationContext& op, DocView spec);

// The function behind a watchable mapping's triggers; see storage/write/mapped_changes/.
Sql change_trigger_function(int32_t collection_id);
// Drops it with its triggers, and forgets what they have recorded.
void remove_change_triggers(SqlTransaction& txn, int32_t collection_id);

// Whether two layouts read the same columns in the same way.
bool reads_alike(const Layout& left, const Layout& right);

}  // namespace shale::storage
