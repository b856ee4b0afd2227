#pragma once

// PostgreSQL roles that can read one database's tables, present and future, and nothing else of
// Shale's. Making one takes CREATEROLE.

#include <cstdint>
#include <string>

#include "storage/session.hpp"

namespace shale::storage {

class Work;

// `verifier` is a password in PostgreSQL's stored form. False if the name is taken.
bool create_sql_role(Session& session, const std::string& database, const std::string& role,
                     const std::string& verifier);
// False unless Shale made that role for this database.
bool drop_sql_role(Session& session, const std::string& database, const std::string& role);

// To be called when a database's schema has been created, which may be long after its roles were.
void admit_sql_roles(Work& work, const std::string& database, const std::string& schema);
// To be called when a collection has been renamed, since tables keep their grants as they move.
void move_sql_grants(Work& work, int32_t collection_id, const std::string& from_database,
                     const std::string& to_database);

}  // namespace shale::storage
