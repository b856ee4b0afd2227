#include "storage/sql_role.hpp"

#include "storage/catalog/schema.hpp"
#include "storage/work.hpp"

namespace shale::storage {
namespace {

constexpr size_t max_identifier_bytes = 63;

// The two forms of one statement: GRANT ... TO and REVOKE ... FROM.
struct Direction {
  Sql verb;
  Sql preposition;
};
const Direction granting{"GRANT", "TO"};
const Direction revoking{"REVOKE", "FROM"};

// The first column, which PostgreSQL has quoted, as a list.
Sql list_of(const Result& names) {
  Sql list;
  for (int row = 0; row < names.size(); ++row) list.add(Sql::name(names.at(row, 0).bytes()));
  return list;
}

// Without those that someone has since dropped in SQL.
Sql roles_of(Work& work, const std::string& database) {
  return list_of(work.run(
      sql("SELECT quote_ident(name) FROM shale.sql_roles JOIN pg_roles ON rolname::text = name"
          " WHERE database = {}",
          Sql::text(database))));
}

// `collections` is a condition on shale.collections c.
void share_tables(Work& work, const Direction& way, const Sql& collections, const Sql& roles) {
  if (roles.empty()) return;
  const Sql tables = list_of(
      work.run(sql("SELECT format('%I.%I', d.schema_name, p.table_name) FROM shale.collections c"
                   " JOIN shale.databases d ON d.name = c.database"
                   " JOIN shale.paths p ON p.collection_id = c.id WHERE {}",
                   collections)));
  if (tables.empty()) return;
  work.queue(sql("{} SELECT ON {} {} {}", way.verb, tables, way.preposition, roles), Reuse::once);
}

void share_schema(Work& work, const Direction& way, const std::string& schema, const Sql& roles) {
  if (roles.empty()) return;
  const Sql name = Sql::quoted(schema);
  work.queue(sql("{} USAGE ON SCHEMA {} {} {}", way.verb, name, way.preposition, roles),
             Reuse::once);
  work.queue(sql("ALTER DEFAULT PRIVILEGES IN SCHEMA {} {} SELECT ON TABLES {} {}", name, way.verb,
                 way.preposition, roles),
             Reuse::once);
}

// Whoever creates a table holds a lock on one of these rows. So each table is either there to be
// granted, or is created under the new default privileges.
void share_database(Work& work, const Direction& way, const std::string& database,
                    const std::string& role) {
  const Sql name = Sql::text(database);
  const Result schema =
      work.queue(sql("SELECT schema_name FROM shale.databases WHERE name = {} FOR UPDATE", name));
  work.run(sql("SELECT FROM shale.collections WHERE database = {} ORDER BY id FOR UPDATE", name));
  if (schema.empty()) return;
  share_schema(work, way, schema.value().text(), Sql::quoted(role));
  share_tables(work, way, sql("c.database = {}", name), Sql::quoted(role));
}

bool role_exists(Work& work, const std::string& role) {
  return !work.run(sql("SELECT FROM pg_roles WHERE rolname::text = {}", Sql::text(role))).empty();
}

}  // namespace

bool create_sql_role(Session& session, const std::string& database, const std::string& role,
                     const std::string& verifier) {
  if (role.size() > max_identifier_bytes || role.starts_with("pg_") || role == "public" ||
      role == "none") {
    fail(code::bad_value, "PostgreSQL does not allow a role the name '{}'", role);
  }
  bool created = false;
  retry_on_name_clash(session, [&](int /*attempt*/) {
    Work work(session, Work::Mode::catalog);
    if (role_exists(work, role)) return;
    open_database(work, database);
    // CREATE ROLE takes no parameters, so PostgreSQL does the quoting.
    const Result literal = work.run(sql("SELECT quote_literal({})", Sql::text(verifier)));
    work.queue(sql("CREATE ROLE {} LOGIN PASSWORD {}", Sql::quoted(role), list_of(literal)),
               Reuse::once);
    work.queue(
        sql("INSERT INTO shale.sql_roles VALUES ({}, {})"
            " ON CONFLICT (name) DO UPDATE SET database = excluded.database",
            Sql::text(role), Sql::text(database)));
    share_database(work, granting, database, role);
    work.commit();
    created = true;
  });
  return created;
}

bool drop_sql_role(Session& session, const std::string& database, const std::string& role) {
  bool dropped = false;
  retry_on_conflict(session, [&](int /*attempt*/) {
    Work work(session, Work::Mode::catalog);
    const Result known =
        work.run(sql("DELETE FROM shale.sql_roles WHERE name = {} AND database = {}",
                     Sql::text(role), Sql::text(database)));
    if (known.affected() == 0) return;
    if (role_exists(work, role)) {
      // Citus drops a role only if the transaction has used one connection to each worker.
      work.queue("SELECT set_config('citus.multi_shard_modify_mode', 'sequential', true)");
      share_database(work, revoking, database, role);
      work.queue(sql("DROP ROLE {}", Sql::quoted(role)), Reuse::once);
    }
    work.commit();
    dropped = true;
  });
  return dropped;
}

void admit_sql_roles(Work& work, const std::string& database, const std::string& schema) {
  share_schema(work, granting, schema, roles_of(work, database));
}

void move_sql_grants(Work& work, int32_t collection_id, const std::string& from_database,
                     const std::string& to_database) {
  if (from_database == to_database) return;
  const Sql collection = sql("c.id = {}", Sql::integer(collection_id));
  share_tables(work, revoking, collection, roles_of(work, from_database));
  share_tables(work, granting, collection, roles_of(work, to_database));
}

}  // namespace shale::storage
