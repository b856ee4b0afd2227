#include "storage/catalog/install.hpp"

#include "storage/postgres/connection.hpp"

namespace shale::storage {
namespace {

constexpr int oldest_postgres = 140000;

// catalog.sql as a string literal, made by the build.
constexpr const char* catalog_script =
#include "catalog.sql.inc"
    ;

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
  run(connection, sql("INSERT INTO shale.format VALUES ({})", Sql::integer(format_version)));
}

}  // namespace

void install_catalog(Connection& connection) {
  check_database(connection);
  // No collection has the id 0.
  connection.run_script(
      "BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL lock_timeout = 0;"
      " SELECT pg_advisory_xact_lock(1397244236, 0)");
  const Sql is_installed =
      "SELECT FROM pg_tables WHERE schemaname = 'shale' AND tablename = 'format'";
  if (run(connection, is_installed).empty()) create_catalog(connection);
  const int64_t stored = run(connection, "SELECT version FROM shale.format").value().integer();
  if (stored != format_version) {
    fail(code::unsupported_format,
         "the database has Shale's format {} and this server reads format {}; upgrade Shale",
         stored, format_version);
  }
  connection.run_script("COMMIT");
}

}  // namespace shale::storage
