// Starts and stops the keeping of counts. See storage/catalog/kept_counts.hpp.

#include <spdlog/spdlog.h>

#include "storage/background/tasks.hpp"
#include "storage/catalog/catalog.hpp"
#include "storage/catalog/kept_counts.hpp"
#include "storage/catalog/locks.hpp"
#include "storage/catalog/records.hpp"
#include "storage/read/inspect.hpp"
#include "storage/read/walk.hpp"
#include "storage/transaction/store_context.hpp"

namespace shale::storage {
namespace {

// One brief try, and no place in the lock queue: a count is not worth delaying a transaction.
void try_to_set_counted(OperationContext& op, const Namespace& name, bool is_wanted) {
  try {
    SqlTransaction txn(op, SqlTransaction::Mode::catalog);
    const StatePtr state = lock_out_writers(txn, name, 0);
    if (!state || state->is_counted == is_wanted) return;
    if (is_wanted) {
      if (state->info.is_view_or_mapped() || state->info.is_sharded()) return;
      txn.queue(
          sql("INSERT INTO shale.counts (collection_id) VALUES ({})", Sql::integer(state->id)));
    } else {
      stop_keeping_count(txn, *state);
    }
    bump_version(txn, state->id, Invalidates::writes);
    txn.commit();
    op.store.get<Catalog>().forget(name);
  } catch (const PostgresError& error) {
    if (error.cause() != PostgresError::Cause::lock_timeout) throw;
  }
}

// The changes are not folded while the count is unknown. So the documents of one snapshot, less the
// changes that it sees, are a count to which all changes can be added. The version tells that the
// row is still the one that the snapshot saw, and not that of a later start.
void count_and_sample(OperationContext& op, const Namespace& name) {
  Sql update;
  inspect_collection(op, name, [&](SqlTransaction& txn, const CollectionState& state) {
    const Sql id = Sql::integer(state.id);
    const std::optional<KeptCount> kept = read_kept_count(txn, state);
    const int64_t documents = kept ? kept->documents : count_roots(txn, state);
    const Result changes =
        txn.run(sql("SELECT coalesce(sum(documents), 0)::bigint FROM shale.count_changes"
                    " WHERE collection_id = {}",
                    id));
    const Volume sample = sample_collection(txn, state, documents);
    update =
        sql("UPDATE shale.counts SET documents = coalesce(documents, {}), sampled = now(),"
            " average_bytes = {}::float8 / greatest({}, 1) WHERE collection_id = {}"
            " AND (SELECT binding FROM shale.collections WHERE id = {} FOR SHARE) = {}",
            Sql::bigint(documents - changes.value().integer()), Sql::bigint(sample.bytes),
            Sql::bigint(sample.documents), id, id, Sql::bigint(state.write_version));
  });
  if (update.empty()) return;
  SqlTransaction txn(op, SqlTransaction::Mode::catalog);
  txn.skip_flush();
  txn.queue(update);
  txn.commit();
}

void keep_count_of(OperationContext& op, const Namespace& name) {
  SqlTransaction txn(op, SqlTransaction::Mode::catalog);
  txn.skip_flush();
  const Result kept = txn.queue(
      sql("UPDATE shale.counts SET asked = now() FROM shale.collections c"
          " WHERE c.id = collection_id AND {} RETURNING sampled > now() - interval '1 min'",
          has_name(name)));
  txn.commit();
  if (kept.empty()) try_to_set_counted(op, name, true);
  if (kept.empty() || !kept.value().boolean()) count_and_sample(op, name);
}

// The lock on a count's row makes servers take turns, so each change is added once.
void fold_count_changes(OperationContext& op) {
  SqlTransaction txn(op, SqlTransaction::Mode::catalog);
  txn.skip_flush();
  txn.queue(R"(
    WITH changed AS (
      SELECT collection_id FROM shale.counts k WHERE documents IS NOT NULL
        AND EXISTS (SELECT FROM shale.count_changes WHERE collection_id = k.collection_id)
      FOR UPDATE SKIP LOCKED
    ), folded AS (
      DELETE FROM shale.count_changes WHERE collection_id = ANY(ARRAY(TABLE changed)) RETURNING *
    )
    UPDATE shale.counts k SET documents = k.documents + f.documents
    FROM (SELECT collection_id, sum(documents) AS documents FROM folded GROUP BY 1) f
    WHERE f.collection_id = k.collection_id)");
  txn.commit();
}

void keep_counts(OperationContext& op) {
  const Sql is_counted = "id IN (SELECT collection_id FROM shale.counts";
  if (!collections_where(op, sql("{})", is_counted)).empty()) {
    fold_count_changes(op);
    for (const Namespace& name :
         collections_where(op, sql("{} WHERE asked < now() - interval '1 h')", is_counted))) {
      try_to_set_counted(op, name, false);
    }
  }
  for (const Namespace& name : op.store.get<CountDemand>().take()) {
    try {
      keep_count_of(op, name);
    } catch (const Error& error) {
      op.interrupt->check();
      spdlog::warn("the count of {:?} is not kept: {}", name.full_name(), error.what());
    }
  }
}

}  // namespace

const BackgroundTask count_keeping{
    .name = "keeping counts",
    .period = [](const StoreOptions&) { return std::chrono::seconds(1); },
    .run_on_store = keep_counts};

}  // namespace shale::storage
