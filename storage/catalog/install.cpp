#include "storage/catalog/install.hpp"

#include <spdlog/spdlog.h>

#include "storage/catalog/advisory_locks.hpp"
#include "storage/postgres/connection.hpp"

namespace shale::storage {
namespace {

constexpr int oldest_postgres = 140000;

// The build makes string literals of the scripts. This one creates format 1.
constexpr const char* catalog_script =
#include "catalog.sql.inc"
    ;

// The scripts of storage/catalog/upgrade_3/, one for each subject, as one literal. The view
// shale.columns needs conversions.sql, then folded.sql, then overflow_keys.sql, then sql_roles.sql.
constexpr const char* upgrade_to_3 =
#include "replica_identity.sql.inc"
// That one lets the others change rows under a publication.
#include "bson_functions.sql.inc"
#include "change_gaps.sql.inc"
#include "collection_views.sql.inc"
#include "conversions.sql.inc"
#include "counts.sql.inc"
#include "dropped.sql.inc"
#include "folded.sql.inc"
#include "index_builds.sql.inc"
#include "key_checks.sql.inc"
#include "large_documents.sql.inc"
#include "mapped_tables.sql.inc"
#include "oplog.sql.inc"
#include "outcomes.sql.inc"
#include "overflow_keys.sql.inc"
#include "protection.sql.inc"
#include "search.sql.inc"
#include "search_totals.sql.inc"
#include "sql_roles.sql.inc"
#include "staging.sql.inc"
#include "transactions.sql.inc"
#include "versions.sql.inc"
    ;

// Each takes a database to the next format, a new one as well as an old one. A script that has been
// released never changes.
constexpr const char* upgrade_scripts[] = {
#include "upgrade_2.sql.inc"
    , upgrade_to_3};

// The version of everything that Shale stores: the catalog, the tables' layout and the keys.
constexpr int format_version = 1 + std::size(upgrade_scripts);

Result run(Connection& connection, const Sql& statement) {
  Result result = connection.queue(statement, Reuse::once);
  connection.flush(query::Interrupt());
  return result;
}

void check_database(Connection& connection) {
  const Result facts = run(connection,
                           "SELECT current_setting('server_version_num')::integer,"
                           " current_setting('server_encoding')");
  if (facts.at(0, 0).integer() < oldest_postgres) {
    fail(code::unsupported_format, "Shale needs PostgreSQL 14 or later");
  }
  if (facts.at(0, 1).bytes() != "UTF8") {
    fail(code::unsupported_format,
         "the database's encoding is {}; give Shale one created with ENCODING 'UTF8'",
         facts.at(0, 1).bytes());
  }
}

void create_catalog(Connection& connection) {
  const Result facts =
      run(connection,
          "SELECT has_database_privilege(current_database(), 'CREATE'),"
          " quote_ident(current_database()), quote_ident(current_user),"
          " coalesce(to_regnamespace('shale'), to_regnamespace('shale_internal'))::text");
  if (!facts.at(0, 0).boolean()) {
    fail(code::unauthorized, "Shale cannot create schemas; run GRANT CREATE ON DATABASE {} TO {}",
         facts.at(0, 1).bytes(), facts.at(0, 2).bytes());
  }
  if (!facts.at(0, 3).is_null()) {
    fail(code::namespace_exists,
         "the database has a schema '{}' that is not Shale's; rename it, or use another database",
         facts.at(0, 3).bytes());
  }
  connection.run_script(catalog_script);
  run(connection, "INSERT INTO shale.format VALUES (1)");
}

int64_t stored_format(Connection& connection) {
  return run(connection, "SELECT version FROM shale.format").value().integer();
}

[[noreturn]] void refuse_format(int64_t stored) {
  fail(code::unsupported_format,
       "the database has Shale's format {} and this server reads format {}; {}", stored,
       format_version, stored > format_version ? "upgrade Shale" : "start the server again");
}

// The wait is for the connections of a server that has only just stopped.
void lock_out_servers(Connection& connection, int64_t stored) {
  try {
    connection.run_script(
        fmt::format("SET LOCAL lock_timeout = '3s'; SELECT pg_advisory_xact_lock({}); SET LOCAL "
                    "lock_timeout = 0",
                    advisory_lock::format));
  } catch (const PostgresError& error) {
    if (error.cause() != PostgresError::Cause::lock_timeout) throw;
    fail(code::unsupported_format,
         "the database must be upgraded from format {} to {}; first stop the older servers that "
         "use it",
         stored, format_version);
  }
}

void upgrade(Connection& connection, int64_t stored) {
  lock_out_servers(connection, stored);
  for (const char* script : std::span(upgrade_scripts).subspan(stored - 1)) {
    connection.run_script(script);
  }
  run(connection, sql("UPDATE shale.format SET version = {}", Sql::integer(format_version)));
}

}  // namespace

void install_catalog(Connection& connection) {
  check_database(connection);
  connection.run_script(
      fmt::format("BEGIN; SET LOCAL lock_timeout = 0; SELECT pg_advisory_xact_lock({})",
                  advisory_lock::install));
  const Sql is_installed =
      "SELECT FROM pg_tables WHERE schemaname = 'shale' AND tablename = 'format'";
  const bool is_new = run(connection, is_installed).empty();
  if (is_new) create_catalog(connection);
  const int64_t stored = stored_format(connection);
  if (stored < 1 || stored > format_version) refuse_format(stored);
  if (stored < format_version) upgrade(connection, stored);
  connection.run_script("COMMIT");
  if (!is_new && stored < format_version) {
    spdlog::info("upgraded the database from format {} to {}", stored, format_version);
  }
}

void admit_connection(Connection& connection) {
  connection.queue("SELECT set_config('lock_timeout', '0', true)", Reuse::once);
  connection.queue(sql("SELECT pg_advisory_lock_shared({})", Sql(advisory_lock::format)),
                   Reuse::once);
  const Result stored = connection.queue("SELECT version FROM shale.format", Reuse::once);
  connection.queue(sql("SELECT shale.notice_recovery() FROM shale.format WHERE version = {}",
                       Sql::integer(format_version)),
                   Reuse::once);
  connection.flush(query::Interrupt());
  if (stored.value().integer() != format_version) refuse_format(stored.value().integer());
}

}  // namespace shale::storage
