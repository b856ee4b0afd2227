#include "storage/schema/removal.hpp"

#include "storage/cache/versions.hpp"
#include "storage/catalog/locks.hpp"
#include "storage/catalog/mappings.hpp"
#include "storage/sharding/global_index.hpp"
#include "storage/sql_roles/row_security.hpp"
#include "storage/sql_views/upkeep.hpp"
#include "storage/transaction/user_transaction.hpp"

namespace shale::storage {

void lock_all_tables(SqlTransaction& txn, const CollectionState& state, int attempt) {
  lock_views(txn, state, attempt > 0);
  std::vector<const Node*> nodes;
  for (const Node& node : state.layout.nodes()) nodes.push_back(&node);
  if (attempt > 0) return lock_tables(txn, nodes);
  Sql relations;
  for (const Node* node : nodes) relations.add(Sql::name(node->relation));
  txn.set_lock_timeout(brief_wait);
  txn.queue(sql("LOCK {} IN ACCESS EXCLUSIVE MODE", relations), Reuse::once);
}

Sql hnsw_builders(const Index& index) {
  return sql(
      "pg_locks WHERE relation = to_regclass({}) AND mode = 'ShareRowExclusiveLock' AND granted"
      " AND database = (SELECT oid FROM pg_database WHERE datname = current_database())",
      Sql::text(index.table.relation.render()));
}

void remove_backlog(SqlTransaction& txn, const Index& index) {
  if (!index.is_being_built()) return;
  if (index.spec.search) {
    txn.queue(sql("SELECT pg_cancel_backend(pid) FROM {}", hnsw_builders(index)), Reuse::once);
  }
  for (const char* table : {"index_backlog", "index_duplicates"}) {
    txn.queue(
        sql("DELETE FROM shale.{} WHERE index_id = {}", Sql::name(table), Sql::integer(index.id)));
  }
}

// A step of the conversion locks its row before it writes, so none is under way once this has the
// row.
void remove_conversion(SqlTransaction& txn, int32_t collection_id) {
  const Sql id = Sql::integer(collection_id);
  const Result ended = txn.run(
      sql("DELETE FROM shale.conversions WHERE collection_id = {} RETURNING shadow_id", id));
  if (ended.empty()) return;
  txn.queue(sql("DELETE FROM shale.conversion_backlog WHERE collection_id = {}", id));
  if (const StatePtr shadow = lock_state(txn, ended.value().int32()))
    remove_collection(txn, *shadow, 1);
}

void remove_records(SqlTransaction& txn, const Sql& id_test) {
  txn.queue(
      sql("DELETE FROM shale.search_totals WHERE index_id IN"
          " (SELECT id FROM shale.indexes WHERE collection_id {})",
          id_test));
  for (const char* table :
       {"paths", "keys", "fields", "marks", "indexes", "capped", "counts", "count_changes"}) {
    txn.queue(sql("DELETE FROM shale.{} WHERE collection_id {}", Sql::name(table), id_test));
  }
}

void remove_collection(SqlTransaction& txn, const CollectionState& state, int attempt) {
  const Sql id = Sql::integer(state.id);
  txn.queue(sql("DELETE FROM shale.collections WHERE id = {}", id));
  if (state.info.is_watchable_mapping()) remove_change_triggers(txn, state.id);
  if (state.info.is_view_or_mapped()) return;
  if (DocumentCache* cache = cache_for(txn.op(), state)) cache->erase_collection(state.id);
  if (state.is_converting) remove_conversion(txn, state.id);
  remove_records(txn, sql("= {}", id));
  for (const Index& index : state.indexes) remove_backlog(txn, index);
  Sql tables;
  for (const Node& node : state.layout.nodes()) tables.add(Sql::name(node.relation));
  for (const Index& index : std::span(state.indexes).subspan(1)) tables.add(index.table.relation);
  if (state.info.is_sharded()) tables.add(global_index_table(state.id));
  // A first try that takes its locks by the DROP itself also succeeds if SQL has dropped a table.
  attempt == 0 ? txn.set_lock_timeout(brief_wait) : lock_all_tables(txn, state, attempt);
  remove_views(txn, state);
  remove_row_filters(txn, state);
  txn.queue(sql("DROP TABLE IF EXISTS {}", tables), Reuse::once);
  txn.queue(sql("DROP SEQUENCE IF EXISTS {}", did_sequence(state.id)), Reuse::once);
}

void free_name(SqlTransaction& txn, const Namespace& name, int attempt) {
  // Two transactions could wait for each other.
  if (attempt > 0 && txn.op().transaction) fail_with_write_conflict();
  const StatePtr held = lock_out_writers(txn, name, attempt);
  if (held && !held->is_listed()) remove_collection(txn, *held, attempt);
}

}  // namespace shale::storage
