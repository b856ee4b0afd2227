#pragma once

// Logging a change, in the work that makes it and after the statements that do. An event is stored
// with all the fields that any stream may show, but for _id and clusterTime. The functions that
// take a collection's record do nothing unless it is logged.

#include <string>

#include "storage/catalog/state.hpp"
#include "storage/work.hpp"

namespace shale::storage {

class ChangeSet;

// insert, update, replace and delete.
void log_changes(Work& work, const ChangeSet& changes);

void log_creation(Work& work, const CatalogRecord& collection);
void log_drop(Work& work, const CatalogRecord& collection);
// `replaced` may be null. The caller decides whether to log, since either name may be watched.
void log_rename(Work& work, const CatalogRecord& source, const Namespace& to,
                const CatalogRecord* replaced);
void log_database_drop(Work& work, const std::string& database);

// `operation` is createIndexes or dropIndexes, and `specs` an array.
void log_indexes(Work& work, const CatalogRecord& collection, std::string_view operation,
                 const Value& specs);
// Both make a `modify`.
void log_options_change(Work& work, const CatalogRecord& collection, DocView options);
void log_index_change(Work& work, const CatalogRecord& collection, DocView before, DocView after);

}  // namespace shale::storage
