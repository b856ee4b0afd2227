#include "storage/admin/sql_views.hpp"

#include "mapper/assembler.hpp"
#include "storage/catalog/locks.hpp"
#include "storage/catalog/records.hpp"
#include "storage/catalog/relations.hpp"
#include "storage/read/reader.hpp"
#include "storage/read/walk.hpp"
#include "storage/sql_roles/grants.hpp"
#include "storage/sql_views/id_index.hpp"
#include "storage/sql_views/schemas.hpp"
#include "storage/sql_views/upkeep.hpp"
#include "storage/sql_views/view_records.hpp"

namespace shale::storage {
namespace {

// How much of a collection is read to choose the kinds of its views' columns. The smaller sample is
// for a caller that keeps others waiting, or may have to try again and again.
constexpr size_t full_sample_bytes = size_t{32} << 20U;
constexpr size_t brief_sample_bytes = size_t{256} << 10U;

translator::FieldTree sample_fields(SqlTransaction& txn, const CollectionState& state,
                                    size_t most_bytes) {
  translator::FieldTree fields;
  for (int64_t last = 0, total = 0; std::cmp_less(total, most_bytes);) {
    const Fetch batch = fetch_batch_after(txn, state, last);
    if (batch.size() == 0) break;
    mapper::Assembler assembler(state.layout, batch.rows());
    size_t bytes = 0;
    for (const mapper::Row& root : batch.rows()[0].rows) {
      const Document document = assembler.assemble(root);
      fields.add_document(state.layout, document);
      bytes += document.size();
      last = root.did;
    }
    note_batch(state, batch.size(), bytes);
    total += static_cast<int64_t>(bytes);
  }
  return fields;
}

enum class Sampling : bool { if_fields_are_new, always };

// The sample is read before the lock, since growth waits for that. A key that the layout gains in
// between has the kind of the write that brought it. Null if the collection is gone.
StatePtr update_views(OperationContext& op, const Namespace& name, Sampling sampling) {
  translator::FieldTree seen;
  SqlTransaction reading(op, SqlTransaction::Mode::read);
  StatePtr state = load_state(reading, has_name(name));
  if (!state || state->info.is_view_or_mapped()) return state;
  const Result basis = reading.queue(
      sql("SELECT basis FROM shale.view_basis WHERE collection_id = {}", Sql::integer(state->id)));
  if (wants_views(reading, *state)) {
    if (sampling == Sampling::always || load_views(reading, state->id).empty()) {
      seen = sample_fields(reading, *state, full_sample_bytes);
    } else if (views_lack_fields(reading, *state)) {
      seen = sample_fields(reading, *state, brief_sample_bytes);
    }
  }
  reading.commit();

  SqlTransaction txn(op, SqlTransaction::Mode::catalog);
  state = lock_state(txn, state->id);
  if (!state) return nullptr;
  const AccessChanges changes = plan_views(txn, state->id, std::move(seen));
  txn.set_lock_timeout(brief_wait);
  changes.queue(txn);
  txn.queue(sql("UPDATE shale.viewed_collections SET basis = {} WHERE collection_id = {}",
                Sql::text(basis.value().bytes()), Sql::integer(state->id)));
  txn.commit();
  return state;
}

SqlViewsReport::Collection give_views(OperationContext& op, const Namespace& name) {
  StatePtr state;
  retry_on_name_clash(op, [&](int) {
    try {
      state = update_views(*internal_operation(op), name, Sampling::always);
    } catch (const PostgresError& error) {
      // Its tables have been replaced under the sample. The background goes on from here.
      if (error.cause() != PostgresError::Cause::stale_catalog) throw;
    }
  });
  if (!state) return {name.collection, {}, "it was being dropped or replaced"};
  SqlViewsReport::Collection report{
      name.collection, {}, std::string(reason_for_no_views(state->info))};
  if (!report.note.empty()) return report;
  if (!build_id_index(op, *state)) report.note = "its index on _id is still to be built";
  SqlTransaction txn(op, SqlTransaction::Mode::catalog);
  const ViewRecords records = load_views(txn, state->id);
  txn.commit();
  for (size_t number = 1; number < records.relations.size(); ++number) {
    report.views.push_back(records.relations[number].name);
  }
  if (records.empty()) report.note = "it has had no document yet";
  return report;
}

}  // namespace

SqlViewsReport create_sql_views(OperationContext& op, const std::string& database,
                                const std::string& schema, const std::string& collation) {
  op.restartable = false;
  SqlViewsReport report;
  retry_on_name_clash(op, [&](int) {
    SqlTransaction txn(op, SqlTransaction::Mode::catalog);
    lock_sql_roles(txn);
    report.schema = open_view_schema(txn, database, {schema, collation}).value().name;
    txn.commit();
  });
  const Sql own = sql("database = {} AND {} ORDER BY name", Sql::text(database), is_listed());
  for (const Namespace& name : collections_where(op, own)) {
    if (!is_staging(name.collection)) report.collections.push_back(give_views(op, name));
  }
  return report;
}

// The lock on the roles keeps createSqlViews out, that on the database's row new collections, and
// those on the collections' rows their growth.
void drop_sql_views(OperationContext& op, const std::string& database) {
  op.restartable = false;
  retry_on_conflict(op, [&](int) {
    SqlTransaction txn(op, SqlTransaction::Mode::catalog);
    lock_sql_roles(txn);
    const Sql name = Sql::text(database);
    if (txn.run(sql("SELECT FROM shale.view_schemas WHERE database = {} AND is_active", name))
            .empty()) {
      fail(code::namespace_not_found, "the database {} has no SQL views", database);
    }
    txn.queue(sql("SELECT FROM shale.databases WHERE name = {} FOR UPDATE", name));
    const Result ids = txn.run(
        sql("SELECT id FROM shale.collections WHERE database = {} ORDER BY id FOR UPDATE", name));
    txn.set_lock_timeout(brief_wait);
    for (const int64_t id : integers_of(ids)) {
      remove_views(txn, *load_state(txn, has_id(static_cast<int32_t>(id))));
    }
    close_view_schema(txn, database);
    txn.commit();
  });
}

void open_automatic_view_schemas(OperationContext& op) {
  SqlTransaction txn(op, SqlTransaction::Mode::catalog);
  const Sql lacking =
      "SELECT name FROM shale.databases WHERE name NOT IN ('admin', 'config', 'local')"
      " AND NOT EXISTS (SELECT FROM shale.view_schemas WHERE database = name)";
  if (!txn.run(lacking).empty()) {
    lock_sql_roles(txn);
    const Result names = txn.run(sql("{} FOR SHARE", lacking));
    for (int row = 0; row < names.size(); ++row) {
      open_view_schema(txn, names.at(row, 0).text(), {.is_automatic = true});
    }
  }
  txn.commit();
}

void refresh_sql_views(OperationContext& op, const Namespace& name) {
  try {
    update_views(op, name, Sampling::if_fields_are_new);
  } catch (const PostgresError& error) {
    using enum PostgresError::Cause;
    if (!error.is_contention() && error.cause() != stale_catalog && error.cause() != duplicate)
      throw;
  }
}

void follow_rename_with_views(SqlTransaction& txn, int32_t collection_id) {
  const StatePtr state = load_state(txn, has_id(collection_id));
  translator::FieldTree seen = wants_views(txn, *state)
                                   ? sample_fields(txn, *state, brief_sample_bytes)
                                   : translator::FieldTree();
  plan_views(txn, collection_id, std::move(seen)).queue(txn);
}

}  // namespace shale::storage
