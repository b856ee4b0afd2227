#include "storage/cluster/upgrade/contents.hpp"

#include <fmt/format.h>

#include <functional>
#include <set>

#include "storage/postgres/connection.hpp"
#include "storage/postgres/connection_string.hpp"

namespace shale::storage {
namespace {

// Each statement is a transaction of its own, so locks do not pile up.
class Database {
 public:
  Database(const RunningCluster& cluster, std::string name)
      : name_(std::move(name)),
        interrupt_(cluster.interrupt),
        connection_(fmt::format("{} {}", cluster.address, connection_setting("dbname", name_))) {
    // The last ones decide how values read as text, which both versions must do alike.
    connection_.run_script(R"(
      SET lock_timeout = 0; SET default_transaction_read_only = off; SET synchronous_commit = local;
      SET enable_seqscan = on; SET enable_hashjoin = on; SET enable_bitmapscan = on;
      SET DateStyle = ISO; SET IntervalStyle = postgres; SET bytea_output = hex)");
  }

  const std::string& name() const { return name_; }

  Result run(const Sql& statement) {
    Result result = connection_.queue(statement, Reuse::once);
    connection_.flush(interrupt_);
    return result;
  }

  // The first column, which is text.
  std::vector<std::string> texts(const Sql& query) {
    const Result rows = run(query);
    std::vector<std::string> values;
    for (int row = 0; row < rows.size(); ++row) values.push_back(rows.at(row, 0).text());
    return values;
  }

 private:
  const std::string name_;
  const query::Interrupt& interrupt_;
  Connection connection_;
};

// pg_upgrade itself refuses a cluster in which more than template0 takes no connections.
void for_each_database(const RunningCluster& cluster, const std::function<void(Database&)>& visit) {
  const std::vector<std::string> names =
      Database(cluster, "postgres")
          .texts("SELECT datname::text FROM pg_database WHERE datallowconn AND datconnlimit <> -2");
  for (const std::string& name : names) {
    Database database(cluster, name);
    visit(database);
  }
}

void refuse_any(Database& database, const Sql& names, std::string_view reason) {
  const std::vector<std::string> found = database.texts(names);
  if (found.empty()) return;
  fail(code::operation_failed, "the cluster has {}: {:?}", reason, fmt::join(found, ", "));
}

// A condition on pg_namespace n. Names that start with pg_ are reserved for the system.
constexpr char is_users_schema[] = "n.nspname !~ '^pg_' AND n.nspname <> 'information_schema'";

// Rows of a description and a value. Definitions are left out, since their text changes with the
// version. pg_upgrade does not copy an index whose build has failed.
Sql objects_of_database() {
  return sql(R"(
    WITH n AS (SELECT oid, nspname FROM pg_namespace n WHERE {}),
    c AS (SELECT c.oid, relkind, relowner, format('%I.%I', nspname, relname) AS name
          FROM pg_class c JOIN n ON n.oid = relnamespace
          WHERE NOT EXISTS (SELECT FROM pg_index
                            WHERE indexrelid = c.oid AND NOT indisvalid AND relkind = 'i'))
    SELECT 'relation ' || name, concat(relkind, ' of ', relowner::regrole) FROM c
    UNION ALL
    SELECT format('function %I.%I', nspname, proname), count(*)::text
    FROM pg_proc JOIN n ON n.oid = pronamespace GROUP BY 1
    UNION ALL
    SELECT format('trigger %I on %s', tgname, name), tgenabled::text
    FROM pg_trigger JOIN c ON c.oid = tgrelid WHERE NOT tgisinternal
    UNION ALL
    SELECT format('policy %I on %s', polname, name), polcmd::text
    FROM pg_policy JOIN c ON c.oid = polrelid
    UNION ALL
    SELECT format('sequence %I.%I', schemaname, sequencename), concat(last_value)
    FROM pg_sequences WHERE schemaname IN (SELECT nspname FROM n)
    UNION ALL
    SELECT format('extension %I', extname), extversion FROM pg_extension WHERE extname <> 'plpgsql'
    UNION ALL
    SELECT 'the large objects', concat(count(*), ' ', sum(hashtextextended(data::text, pageno)))
    FROM pg_largeobject)",
             Sql(is_users_schema));
}

constexpr char objects_of_cluster[] = R"(
  SELECT format('role %I', rolname), md5(concat(rolsuper, rolcanlogin, rolpassword))
  FROM pg_authid WHERE rolname !~ '^pg_'
  UNION ALL
  SELECT format('setting %s of role %s in database %s', split_part(setting, '=', 1),
                coalesce(nullif(setrole, 0)::regrole::text, 'ALL'), coalesce(datname, 'ALL')), ''
  FROM pg_db_role_setting LEFT JOIN pg_database d ON d.oid = setdatabase, unnest(setconfig) setting)";

void add_objects(const Result& rows, const std::string& place, Inventory& inventory) {
  for (int row = 0; row < rows.size(); ++row) {
    inventory.objects[rows.at(row, 0).text() + place] = rows.at(row, 1).text();
  }
}

// A sum does not depend on the order of the rows. PostgreSQL's hash functions cannot change
// between versions, since hash partitions rely on them.
void add_rows(Database& database, const std::string& place, Inventory& inventory) {
  const Result tables =
      database.run(sql("SELECT nspname::text, relname::text FROM pg_class JOIN pg_namespace n"
                       " ON n.oid = relnamespace WHERE relkind IN ('r', 'm') AND relispopulated"
                       " AND {}",
                       Sql(is_users_schema)));
  for (int row = 0; row < tables.size(); ++row) {
    const std::string_view schema = tables.at(row, 0).bytes();
    const std::string_view table = tables.at(row, 1).bytes();
    const Result digest = database.run(
        sql(R"(SELECT count(*), sum(hashtextextended(ROW(t.*)::text COLLATE "C", 0))::text)"
            " FROM ONLY {}.{} t",
            Sql::quoted(schema), Sql::quoted(table)));
    const int64_t rows = digest.at(0, 0).integer();
    inventory.objects[fmt::format("the rows of {:?}.{:?}{}", schema, table, place)] =
        fmt::format("{} {}", rows, digest.at(0, 1).bytes());
    ++inventory.tables;
    inventory.rows += rows;
  }
}

}  // namespace

ClusterNeeds survey_cluster(const RunningCluster& cluster) {
  Database postgres(cluster, "postgres");
  refuse_any(postgres, "SELECT spcname::text FROM pg_tablespace WHERE spcname !~ '^pg_'",
             "tablespaces, which lie outside the data directory; move their tables to pg_default, "
             "and drop these");
  refuse_any(postgres, "SELECT slot_name::text FROM pg_replication_slots",
             "replication slots, whose readers would miss changes; let them catch up, and drop "
             "these");
  refuse_any(postgres, "SELECT subname::text FROM pg_subscription",
             "subscriptions, which would lose their place; drop these");
  const Result facts = postgres.run(R"(
    SELECT current_setting('data_checksums') = 'on',
           pg_size_bytes(current_setting('wal_segment_size')) >> 20,
           (SELECT sum(pg_database_size(oid))::bigint FROM pg_database))");
  std::set<std::string> extensions;
  for_each_database(cluster, [&](Database& database) {
    for (std::string& name : database.texts("SELECT extname::text FROM pg_extension")) {
      extensions.insert(std::move(name));
    }
  });
  return {.has_checksums = facts.at(0, 0).boolean(),
          .wal_segment_mb = facts.at(0, 1).integer(),
          .extensions = {extensions.begin(), extensions.end()},
          .bytes = facts.at(0, 2).integer()};
}

std::vector<std::string> missing_extensions(const RunningCluster& cluster,
                                            std::vector<std::string> extensions) {
  for (const std::string& name :
       Database(cluster, "postgres").texts("SELECT name::text FROM pg_available_extensions")) {
    std::erase(extensions, name);
  }
  return extensions;
}

Inventory take_inventory(const RunningCluster& cluster) {
  Inventory inventory;
  add_objects(Database(cluster, "postgres").run(objects_of_cluster), "", inventory);
  for_each_database(cluster, [&](Database& database) {
    const std::string place = fmt::format(" in database {:?}", database.name());
    add_objects(database.run(objects_of_database()), place, inventory);
    add_rows(database, place, inventory);
  });
  return inventory;
}

void require_same(const Inventory& original, const Inventory& copy) {
  constexpr size_t most_named = 20;
  std::vector<std::string> differences;
  for (const auto& [object, value] : original.objects) {
    const auto copied = copy.objects.find(object);
    if (copied != copy.objects.end() && copied->second == value) continue;
    differences.push_back((copied == copy.objects.end() ? "missing: " : "different: ") + object);
    if (differences.size() == most_named) break;
  }
  if (differences.empty()) return;
  fail(code::operation_failed, "the new cluster is not the same as the old one:\n  {}",
       fmt::join(differences, "\n  "));
}

// The column datlocprovider is there since version 15.
int rebuild_locale_indexes(const RunningCluster& cluster) {
  int rebuilt = 0;
  for_each_database(cluster, [&](Database& database) {
    const Result indexes = database.run(sql(R"(
      SELECT nspname::text, relname::text
      FROM pg_index JOIN pg_class c ON c.oid = indexrelid JOIN pg_namespace n ON n.oid = relnamespace
      WHERE relkind = 'i' AND {} AND EXISTS (
        SELECT FROM pg_collation o, pg_database d
        WHERE o.oid = ANY (indcollation) AND datname = current_database() AND CASE collprovider
          WHEN 'd' THEN datcollate NOT IN ('C', 'POSIX') OR to_jsonb(d) ->> 'datlocprovider' <> 'c'
          WHEN 'c' THEN collcollate NOT IN ('C', 'POSIX')
          ELSE true END))",
                                            Sql(is_users_schema)));
    for (int row = 0; row < indexes.size(); ++row, ++rebuilt) {
      database.run(sql("REINDEX INDEX {}.{}", Sql::quoted(indexes.at(row, 0).bytes()),
                       Sql::quoted(indexes.at(row, 1).bytes())));
    }
  });
  return rebuilt;
}

void gather_statistics(const RunningCluster& cluster) {
  for_each_database(cluster, [](Database& database) { database.run("ANALYZE"); });
}

std::vector<std::string> extension_updates(const RunningCluster& cluster) {
  std::vector<std::string> sentences;
  for_each_database(cluster, [&](Database& database) {
    for (std::string& sentence : database.texts(R"(
      SELECT format('The extension %s is at version %s in the database %I. ALTER EXTENSION %I '
                    'UPDATE takes it to %s.', name, installed_version, current_database(), name,
                    default_version)
      FROM pg_available_extensions WHERE installed_version <> default_version)")) {
      sentences.push_back(std::move(sentence));
    }
  });
  return sentences;
}

}  // namespace shale::storage
