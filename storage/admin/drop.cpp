#include <algorithm>

#include "storage/admin/collections.hpp"
#include "storage/admin/deferred_drop.hpp"
#include "storage/admin/listing.hpp"
#include "storage/catalog/catalog.hpp"
#include "storage/catalog/locks.hpp"
#include "storage/changes/events.hpp"
#include "storage/changes/gaps.hpp"
#include "storage/changes/watches.hpp"
#include "storage/schema/removal.hpp"
#include "storage/sql_views/schemas.hpp"
#include "storage/sql_views/upkeep.hpp"
#include "storage/transaction/lock_queue.hpp"
#include "storage/transaction/store_context.hpp"
#include "storage/write/mapped_changes/events.hpp"

namespace shale::storage {
namespace {

// Found out beforehand, so that a refusal leaves the whole database. A table's own policies and
// constraints depend on its columns too, but are dropped with it.
void refuse_if_depended_on(SqlTransaction& txn, const std::string& database) {
  const Result dependent = txn.run(sql(R"(
    SELECT coalesce(r.ev_class::regclass::text, pg_describe_object(x.classid, x.objid, 0)), p.table_name
    FROM shale.databases d
    JOIN shale.collections c ON c.database = d.name
    JOIN shale.paths p ON p.collection_id = c.id
    JOIN pg_depend x ON x.refclassid = 'pg_class'::regclass AND x.deptype = 'n'
                    AND x.refobjid = to_regclass(format('%I.%I', d.schema_name, p.table_name))
    LEFT JOIN pg_rewrite r ON x.classid = 'pg_rewrite'::regclass AND r.oid = x.objid
    LEFT JOIN pg_class v ON v.oid = r.ev_class
    WHERE d.name = {} AND NOT EXISTS (
      SELECT FROM pg_depend own WHERE (own.classid, own.objid) = (x.classid, x.objid) AND own.deptype = 'a'
        AND (own.refclassid, own.refobjid) = (x.refclassid, x.refobjid))
      AND v.relnamespace IS DISTINCT FROM 'shale_internal'::regnamespace
      AND NOT EXISTS (SELECT FROM shale.views WHERE relation = v.oid)
    LIMIT 1)",
                                       Sql::text(database)));
  if (dependent.empty()) return;
  fail(code::illegal_operation, "cannot drop database {}: in PostgreSQL, {} depends on table {}",
       database, dependent.at(0, 0).bytes(), dependent.at(0, 1).bytes());
}

// A schema in which SQL users have made objects of their own stays, for the database's next use.
void drop_empty_schema(SqlTransaction& txn, const std::string& database) {
  const Sql name = Sql::text(database);
  txn.queue(sql("SELECT FROM shale.databases WHERE name = {} FOR UPDATE", name));
  const Result schema = txn.run(sql(R"(
    DELETE FROM shale.databases d WHERE name = {}
      AND NOT EXISTS (SELECT FROM shale.collections WHERE database = d.name)
      AND NOT EXISTS (SELECT FROM pg_depend WHERE refclassid = 'pg_namespace'::regclass AND deptype = 'n'
                      AND refobjid = to_regnamespace(quote_ident(d.schema_name)))
    RETURNING schema_name)",
                                    name));
  if (!schema.empty())
    txn.queue(sql("DROP SCHEMA IF EXISTS {}", Sql::quoted(schema.value().bytes())), Reuse::once);
}

}  // namespace

std::optional<Dropped> drop_collection(OperationContext& op, const Namespace& name) {
  op.restartable = false;
  std::optional<Dropped> dropped;
  retry_in_lock_queue(op, {name}, [&](int attempt) {
    // The changes that a mapping's triggers have recorded come before its drop.
    if (const auto info = find_collection(op, name); info && info->is_watchable_mapping())
      queue_mapped_events(op);
    SqlTransaction txn(op, SqlTransaction::Mode::catalog);
    const StatePtr state = lock_out_writers(txn, name, attempt);
    if (!state) return;
    remove_collection(txn, *state, attempt);
    if (state->is_listed()) log_drop(txn, *state);
    txn.commit();
    if (!state->is_listed()) return;
    dropped.emplace();
    if (state->info.is_view_or_mapped()) return;
    dropped->indexes =
        static_cast<int>(std::ranges::count_if(state->indexes, [&](const Index& index) {
          return index.id == 0 ? state->info.has_id_index() : !index.spec.search;
        }));
  });
  op.store.get<Catalog>().forget(name);
  return dropped;
}

void drop_database(OperationContext& op, const std::string& database) {
  SqlTransaction survey(op, SqlTransaction::Mode::catalog);
  const Result names = survey.queue(
      sql("SELECT name FROM shale.collections WHERE database = {}", Sql::text(database)));
  refuse_if_depended_on(survey, database);
  refuse_if_views_depended_on(survey, database);
  survey.commit();

  std::vector<Namespace> collections;
  for (int row = 0; row < names.size(); ++row)
    collections.push_back({database, names.at(row, 0).text()});
  if (try_deferred_drop(op, database, collections)) return;
  // One by one: all at once could need more locks than PostgreSQL has room for.
  for (const Namespace& name : collections) drop_collection(op, name);
  retry_on_conflict(op, [&](int) {
    SqlTransaction txn(op, SqlTransaction::Mode::catalog);
    drop_empty_schema(txn, database);
    release_view_schema(txn, database);
    if (!names.empty()) {
      if (is_watched(txn, {database})) {
        log_database_drop(txn, database);
      } else {
        record_database_gap(txn, database);
      }
    }
    txn.commit();
  });
}

}  // namespace shale::storage
