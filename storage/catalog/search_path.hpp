#pragma once

// Shale's connections have only pg_catalog on their search_path. But the body of a user's function
// is resolved when it runs, by the path of the statement that calls it.

#include <string>
#include <vector>

#include "storage/catalog/sql_tables.hpp"

namespace shale::storage {

enum class Access : bool { read, write };

// The schemas in which the owners of the functions behind these relations' views and policies would
// look for names. Empty if there is no such function. A write also calls those of the triggers,
// defaults and checks of the tables, of their partitions, and of the tables that it cascades to.
std::vector<std::string> expected_schemas(SqlTransaction& txn,
                                          const std::vector<mapper::TableName>& tables,
                                          Access access = Access::read);

// Puts those of the schemas that are safe behind pg_catalog, for the rest of `txn`.
void extend_search_path(SqlTransaction& txn, const std::vector<std::string>& schemas);
// The statement that does so.
Sql search_path_statement(const std::vector<std::string>& schemas);

}  // namespace shale::storage
