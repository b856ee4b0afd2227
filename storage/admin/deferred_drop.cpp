#include "storage/admin/deferred_drop.hpp"

#include <spdlog/spdlog.h>

#include "storage/admin/listing.hpp"
#include "storage/cache/document_cache.hpp"
#include "storage/catalog/advisory_locks.hpp"
#include "storage/catalog/catalog.hpp"
#include "storage/catalog/locks.hpp"
#include "storage/changes/watches.hpp"
#include "storage/schema/removal.hpp"
#include "storage/transaction/lock_queue.hpp"
#include "storage/transaction/store_context.hpp"

namespace shale::storage {
namespace {

// Each collection takes two locks. They may fill half of PostgreSQL's table of locks.
bool is_plain_database(SqlTransaction& txn, const std::string& database) {
  const Result answer = txn.run(sql(R"(
    WITH d AS (SELECT * FROM shale.databases WHERE name = {}),
    c AS (SELECT c.* FROM shale.collections c, d WHERE c.database = d.name),
    own AS (
      SELECT to_regclass(format('%I.%I', d.schema_name, p.table_name))::oid AS oid
      FROM d, c JOIN shale.paths p ON p.collection_id = c.id
    )
    SELECT count(*) * 4 <= current_setting('max_locks_per_transaction')::bigint
                           * current_setting('max_connections')::bigint
       AND bool_and(NOT logged AND shard_key IS NULL)
       AND NOT bool_or(id IN (SELECT collection_id FROM shale.conversions UNION ALL
                              SELECT collection_id FROM shale.mapped_watches UNION ALL
                              SELECT collection_id FROM shale.indexes WHERE building IS NOT NULL))
       AND NOT EXISTS (SELECT FROM shale.sql_access, d WHERE database = d.name)
       AND NOT EXISTS (SELECT FROM shale.view_schemas, d WHERE database = d.name)
       AND NOT EXISTS (SELECT FROM own WHERE oid IS NULL)
       AND NOT EXISTS (
         SELECT objid FROM pg_depend WHERE refclassid = 'pg_namespace'::regclass
           AND refobjid = (SELECT to_regnamespace(quote_ident(schema_name)) FROM d)
         EXCEPT TABLE own)
       AND NOT EXISTS (
         (SELECT refobjid FROM pg_depend WHERE classid = 'pg_rewrite'::regclass
          UNION ALL SELECT prrelid FROM pg_publication_rel
          UNION ALL SELECT confrelid FROM pg_constraint WHERE confrelid <> 0)
         INTERSECT TABLE own)
    FROM c)",
                                    Sql::text(database)),
                                Reuse::once);
  return answer.value().boolean() && !is_watched(txn, {database});
}

// The locks are those of a drop, in their usual order. The database's row comes first, since
// whoever creates a collection in it, or renames one into it, shares that. Readers hold the root.
std::optional<std::vector<int64_t>> lock_database(SqlTransaction& txn, const Sql& name) {
  txn.set_lock_timeout(brief_wait);
  if (txn.run(sql("SELECT FROM shale.databases WHERE name = {} FOR UPDATE", name)).empty())
    return std::nullopt;
  txn.queue(sql("SELECT pg_advisory_xact_lock({}, id) FROM shale.collections WHERE database = {}",
                Sql(advisory_lock::collection_class), name));
  const Result ids =
      txn.queue(sql("SELECT id FROM shale.collections WHERE database = {} FOR UPDATE", name));
  const Result roots = txn.run(sql(R"(
    SELECT string_agg(format('%I.%I', d.schema_name, p.table_name), ', ')
    FROM shale.databases d JOIN shale.collections c ON c.database = d.name
    JOIN shale.paths p ON p.collection_id = c.id AND p.id = 0 WHERE d.name = {})",
                                   name));
  if (roots.value().is_null()) return std::nullopt;
  txn.queue(sql("LOCK {} IN ACCESS EXCLUSIVE MODE", Sql::name(roots.value().text())), Reuse::once);
  return integers_of(ids);
}

void set_aside(SqlTransaction& txn, const Sql& name, const std::vector<int64_t>& ids) {
  const Result schemas =
      txn.run(sql("DELETE FROM shale.databases WHERE name = {}"
                  " RETURNING schema_name, 'shale dropped ' || gen_random_uuid()",
                  name));
  const std::string aside = schemas.at(0, 1).text();
  const Sql is_dropped = sql("= ANY({}::integer[])", mapper::bigint_array(ids));
  txn.queue(
      sql("ALTER SCHEMA {} RENAME TO {}", Sql::quoted(schemas.value().bytes()), Sql::quoted(aside)),
      Reuse::once);
  txn.queue(sql(R"(
    INSERT INTO shale.dropped (kind, name)
    SELECT 'TABLE', format('%I.%I', {}, table_name) FROM shale.paths WHERE collection_id {}
    UNION ALL SELECT 'TABLE', 'shale_internal.index_' || id FROM shale.indexes WHERE collection_id {}
    UNION ALL SELECT 'SEQUENCE', 'shale_internal.dids_' || id FROM shale.collections WHERE id {})",
                Sql::text(aside), is_dropped, is_dropped, is_dropped));
  txn.queue(sql("INSERT INTO shale.dropped (kind, name) VALUES ('SCHEMA', quote_ident({}))",
                Sql::text(aside)));
  txn.queue(sql("DELETE FROM shale.collections WHERE id {}", is_dropped));
  remove_records(txn, is_dropped);
}

// Drops the next relations after the position `last`, which it advances first. Servers take turns
// on the rows, and tables come before their schema.
void drop_next(OperationContext& op, int64_t count, int64_t& last) {
  SqlTransaction txn(op, SqlTransaction::Mode::catalog);
  txn.skip_flush();
  const Result next = txn.run(sql(R"(
    WITH taken AS (
      DELETE FROM shale.dropped WHERE position = ANY(ARRAY(
        SELECT position FROM shale.dropped WHERE position > {} ORDER BY position LIMIT {} FOR UPDATE))
      RETURNING *)
    SELECT kind, string_agg(name, ', '), max(position) FROM taken GROUP BY kind ORDER BY kind DESC)",
                                  Sql::bigint(last), Sql::bigint(count)));
  for (int row = 0; row < next.size(); ++row) {
    last = std::max(last, next.at(row, 2).integer());
    txn.queue(sql("DROP {} IF EXISTS {}", Sql::name(next.at(row, 0).text()),
                  Sql::name(next.at(row, 1).text())),
              Reuse::once);
  }
  txn.commit();
}

}  // namespace

bool try_deferred_drop(OperationContext& op, const std::string& database,
                       const std::vector<Namespace>& collections) {
  if (std::ssize(collections) < many_collections) return false;
  op.restartable = false;
  std::optional<std::vector<int64_t>> ids;
  retry_in_lock_queue(op, collections, [&](int) {
    ids.reset();
    SqlTransaction txn(op, SqlTransaction::Mode::catalog);
    txn.plan_freely();
    // Before the locks, for which there may be no room, and again once nothing can change.
    if (!is_plain_database(txn, database)) return;
    auto locked = lock_database(txn, Sql::text(database));
    if (!locked || !is_plain_database(txn, database)) return;
    set_aside(txn, Sql::text(database), *locked);
    txn.commit();
    ids = std::move(locked);
  });
  if (!ids) return false;
  for (const Namespace& name : collections) op.store.get<Catalog>().forget(name);
  if (DocumentCache* cache = op.store.find<DocumentCache>()) {
    for (const int64_t id : *ids) cache->erase_collection(static_cast<int32_t>(id));
  }
  op.store.wake_background();
  return true;
}

void finish_deferred_drops(OperationContext& op) {
  constexpr int64_t usual_batch = 64;
  int64_t batch = usual_batch;
  for (int64_t done = 0;;) {
    int64_t last = done;
    try {
      drop_next(op, batch, last);
      if (last == done) return;
    } catch (const PostgresError& error) {
      // What SQL users hold or depend on waits for the next round, and holds up nothing else.
      if (last == done) throw;
      if (std::exchange(batch, 1) > 1) continue;
      spdlog::warn("a part of a dropped database stays for now: {}", error.what());
    }
    done = last;
  }
}

}  // namespace shale::storage
