#include "storage/sql_views/upkeep.hpp"

#include <spdlog/spdlog.h>

#include <algorithm>
#include <functional>
#include <iterator>

#include "storage/catalog/records.hpp"
#include "storage/catalog/relations.hpp"
#include "storage/sql_views/id_index.hpp"
#include "storage/sql_views/schemas.hpp"
#include "storage/sql_views/view_planner.hpp"
#include "storage/sql_views/view_records.hpp"
#include "translator/views/select.hpp"

namespace shale::storage {
namespace {

// The function goes first, since it depends on a view.
AccessChanges plan_removal(SqlTransaction& txn, const CollectionState& state,
                           const ViewRecords& records) {
  if (records.empty()) return {};
  AccessChanges changes;
  Sql views;
  for (const ViewRelation& view : records.relations) {
    if (view.exists()) views.add(view.qualified());
    if (view.function.empty()) continue;
    changes.statements.push_back(sql("DROP FUNCTION {}", Sql::name(view.function)));
  }
  if (!views.empty()) changes.statements.push_back(sql("DROP VIEW {}", views));
  for (const std::string& index : list_id_indexes(txn, state)) {
    changes.statements.push_back(sql("DROP INDEX {}", relation(state.schema, index)));
  }
  for (const char* table : {"views", "viewed_collections"}) {
    changes.statements.push_back(sql("DELETE FROM shale.{} WHERE collection_id = {}",
                                     Sql::name(table), Sql::integer(state.id)));
  }
  return changes;
}

bool has_views(SqlTransaction& txn, int32_t collection_id) {
  return !txn.run(sql("SELECT FROM shale.viewed_collections WHERE collection_id = {}",
                      Sql::integer(collection_id)))
              .empty();
}

std::optional<ViewSchema> schema_for(SqlTransaction& txn, const CollectionInfo& info) {
  if (!reason_for_no_views(info).empty()) return std::nullopt;
  return find_view_schema(txn, info.name.database);
}

translator::FieldTree fields_in(const CollectionState& state, std::span<const DocView> documents) {
  translator::FieldTree fields;
  for (const DocView document : documents) fields.add_document(state.layout, document);
  return fields;
}

AccessChanges plan_for(SqlTransaction& txn, int32_t collection_id,
                       std::optional<translator::FieldTree> seen, bool indexes_at_once) {
  const StatePtr state = load_state(txn, has_id(collection_id));
  ViewRecords records = load_views(txn, collection_id);
  const std::optional<ViewSchema> schema = schema_for(txn, state->info);
  if (!schema) return plan_removal(txn, *state, records);
  indexes_at_once &= records.empty();
  if (seen) {
    seen->add_layout(state->layout);
    translator::extend_views(records.views, *seen);
  }
  if (records.empty()) return {};
  return plan_view_ddl(txn, *state, *schema, std::move(records), indexes_at_once);
}

}  // namespace

std::string_view reason_for_no_views(const CollectionInfo& info) {
  if (info.is_view_or_mapped()) return "it is a view or a mapped collection";
  if (info.is_sharded()) return "it is sharded";
  const std::string& name = info.name.collection;
  return is_staging(name) || name.starts_with("system.") ? "it is internal" : "";
}

bool wants_views(SqlTransaction& txn, const CollectionState& state) {
  return schema_for(txn, state.info).has_value();
}

bool views_lack_fields(SqlTransaction& txn, const CollectionState& state) {
  translator::FieldTree fields;
  fields.add_layout(state.layout);
  ViewRecords records = load_views(txn, state.id);
  return translator::extend_views(records.views, fields);
}

AccessChanges plan_views(SqlTransaction& txn, int32_t collection_id,
                         std::optional<translator::FieldTree> seen) {
  return plan_for(txn, collection_id, std::move(seen), false);
}

// A root table that gets its first keys has hardly a row, so its index is built on the spot.
AccessChanges views_after_growth(SqlTransaction& txn, const CollectionState& old,
                                 std::span<const DocView> documents) {
  const bool is_first = old.layout.root().keys.empty();
  if (!is_first && !has_views(txn, old.id)) return {};
  return plan_for(txn, old.id, fields_in(old, documents), is_first);
}

void run_view_step(SqlTransaction& txn, const std::function<void()>& step) {
  txn.flush();
  try {
    step();
    txn.flush();
  } catch (const PostgresError& error) {
    using enum PostgresError::Cause;
    if (error.cause() != other && error.cause() != stale_catalog) throw;
    spdlog::warn("new fields stay in overflow, since a SQL view cannot be changed: {:?}",
                 error.what());
    throw PostgresError("55P03", "a SQL view cannot be changed");  // lock_not_available
  }
}

void try_to_extend_views(OperationContext& op, int32_t collection_id,
                         std::span<const DocView> documents) {
  try {
    SqlTransaction txn(op, SqlTransaction::Mode::catalog);
    txn.skip_flush();
    txn.set_lock_timeout(std::chrono::milliseconds(1));
    const StatePtr state = lock_state(txn, collection_id);
    if (!state || !has_views(txn, collection_id)) return;
    run_view_step(
        txn, [&] { plan_for(txn, collection_id, fields_in(*state, documents), false).queue(txn); });
    txn.commit();
  } catch (const PostgresError& error) {
    if (!error.is_contention() && error.cause() != PostgresError::Cause::duplicate) throw;
  }
}

void regrant_views(SqlTransaction& txn, const std::string& database, const std::string& role,
                   bool may_read, AccessChanges& changes) {
  const std::optional<ViewSchema> schema = find_view_schema(txn, database);
  if (schema && !role.empty()) {
    changes.statements.push_back(
        sql("{} USAGE ON SCHEMA {} {} {}", may_read ? Sql("GRANT") : Sql("REVOKE"),
            Sql::quoted(schema->name), may_read ? Sql("TO") : Sql("FROM"), Sql::quoted(role)));
  }
  const Result ids =
      txn.run(sql("SELECT id FROM shale.collections JOIN shale.viewed_collections"
                  " ON collection_id = id WHERE database = {} ORDER BY id",
                  Sql::text(database)));
  for (const int64_t id : integers_of(ids)) {
    AccessChanges planned = plan_views(txn, static_cast<int32_t>(id));
    // The wait for autovacuum must not come while the views are locked.
    if (!planned.view_locks.empty()) {
      keep_autovacuum_away(txn, *load_state(txn, has_id(static_cast<int32_t>(id))));
    }
    std::ranges::move(planned.view_locks, std::back_inserter(changes.view_locks));
    std::ranges::move(planned.statements, std::back_inserter(changes.statements));
  }
}

void lock_views(SqlTransaction& txn, const CollectionState& state, bool waits_for_autovacuum) {
  const ViewRecords records = load_views(txn, state.id);
  if (records.empty()) return;
  if (waits_for_autovacuum) keep_autovacuum_away(txn, state);
  txn.set_lock_timeout(brief_wait);
  for (const ViewRelation& view : records.relations) {
    if (view.exists()) txn.queue(view_lock(view), Reuse::once);
  }
}

void detach_views(SqlTransaction& txn, int32_t collection_id) {
  const ViewRecords records = load_views(txn, collection_id);
  if (records.empty()) return;
  try {
    for (size_t number = 0; number < records.views.size(); ++number) {
      if (!records.relations[number].exists()) continue;
      const std::string query =
          translator::detached_query(records.views[number], records.collation);
      txn.queue(sql("CREATE OR REPLACE VIEW {} AS {}", records.relations[number].qualified(),
                    Sql::name(query)),
                Reuse::once);
    }
    txn.flush();
  } catch (const PostgresError& error) {
    if (error.cause() != PostgresError::Cause::other) throw;
    fail(code::illegal_operation,
         "a SQL view of {} has been changed so that it cannot be replaced; drop that view: {}",
         records.named_for, error.what());
  }
  const Sql id = Sql::integer(collection_id);
  txn.queue(sql("UPDATE shale.views SET digest = 0 WHERE collection_id = {}", id));
  txn.queue(
      sql("UPDATE shale.viewed_collections SET is_indexed = false, basis = NULL,"
          " index_attempts = DEFAULT, next_index_attempt = DEFAULT WHERE collection_id = {}",
          id));
}

void inherit_views(SqlTransaction& txn, const CollectionState& heir, int32_t from_id) {
  if (load_views(txn, from_id).empty()) return;
  remove_views(txn, heir);
  detach_views(txn, from_id);
  for (const char* table : {"views", "viewed_collections"}) {
    txn.queue(sql("UPDATE shale.{} SET collection_id = {} WHERE collection_id = {}",
                  Sql::name(table), Sql::integer(heir.id), Sql::integer(from_id)));
  }
}

void remove_views(SqlTransaction& txn, const CollectionState& state) {
  plan_removal(txn, state, load_views(txn, state.id)).queue(txn);
}

// The view of whole documents is in shale_internal, so users depend on its function instead.
void refuse_if_views_depended_on(SqlTransaction& txn, const std::string& database) {
  const Result dependent = txn.run(sql(R"(
    WITH own (class, object) AS (
      SELECT 'pg_class'::regclass, relation::oid FROM shale.views
      JOIN shale.collections c ON c.id = collection_id WHERE database = {} AND number > 0
      UNION
      SELECT classid, objid FROM shale.views JOIN shale.collections c ON c.id = collection_id
      JOIN pg_depend ON refclassid = 'pg_class'::regclass AND refobjid = relation
      WHERE database = {} AND number = 0 AND classid = 'pg_proc'::regclass
    )
    SELECT coalesce(r.ev_class::regclass::text, pg_describe_object(x.classid, x.objid, 0)),
           pg_describe_object(class, object, 0)
    FROM own JOIN pg_depend x ON refclassid = class AND refobjid = object AND deptype = 'n'
    LEFT JOIN pg_rewrite r ON x.classid = 'pg_rewrite'::regclass AND r.oid = x.objid
    WHERE r.ev_class IS DISTINCT FROM object
    LIMIT 1)",
                                       Sql::text(database), Sql::text(database)));
  if (dependent.empty()) return;
  fail(code::illegal_operation, "cannot drop database {}: in PostgreSQL, {} depends on {}",
       database, dependent.at(0, 0).bytes(), dependent.at(0, 1).bytes());
}

}  // namespace shale::storage
