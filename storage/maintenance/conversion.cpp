#include "storage/maintenance/conversion.hpp"

#include <spdlog/spdlog.h>

#include <optional>
#include <string>

#include "document/assert.hpp"
#include "storage/catalog/catalog.hpp"
#include "storage/catalog/locks.hpp"
#include "storage/catalog/records.hpp"
#include "storage/changes/events.hpp"
#include "storage/maintenance/shadow_batch.hpp"
#include "storage/schema/attachments.hpp"
#include "storage/schema/growth.hpp"
#include "storage/schema/removal.hpp"
#include "storage/schema/shadow.hpp"
#include "storage/transaction/store_context.hpp"
#include "storage/transaction/transaction_pause.hpp"

namespace shale::storage {
namespace {

// There are two layouts, so a conversion is always to the one that the collection does not have.
bool must_change(SqlTransaction& txn, const CollectionState& state, mapper::LayoutKind layout) {
  if (state.info.is_view_or_mapped())
    fail(code::command_not_supported_on_view, "a view has no layout");
  if (state.info.layout() == layout || state.is_converting) {
    return state.info.layout() == layout && state.is_converting;
  }
  const std::vector<std::string> attached = list_dependents(txn, state);
  if (attached.empty()) return true;
  fail(code::illegal_operation,
       "cannot convert {} to the layout {}: its tables would be replaced, and SQL users have "
       "attached "
       "objects to them: {}. Remove those, and make them anew for the new tables afterwards",
       state.info.name.full_name(), mapper::name_of(layout), describe_attachments(attached));
}

// A row of shale.conversions, and the two collections.
struct Progress {
  StatePtr state;
  StatePtr shadow;  // null if someone has dropped it
  mapper::LayoutKind layout;
  int64_t transaction_version;
  std::optional<int64_t> scanned_to;
  int64_t step;
  std::string waits_for;

  // DDL may have changed documents, idkeys or the tables' distribution without the backlog.
  bool is_outdated() const {
    return !shadow || transaction_version != state->transaction_version ||
           !shadow->info.options["pins"].identical(state->info.options["pins"]);
  }
};

std::optional<Progress> read_progress(SqlTransaction& txn, StatePtr state) {
  if (!state || !state->is_converting) return std::nullopt;
  const Result row =
      txn.run(sql("SELECT shadow_id, layout, transaction_version, scanned_to, step, waits_for"
                  " FROM shale.conversions WHERE collection_id = {}",
                  Sql::integer(state->id)));
  if (row.empty()) return std::nullopt;
  const auto at = [&](int column) { return row.at(0, column); };
  return Progress{std::move(state),
                  load_state(txn, has_id(at(0).int32())),
                  mapper::layout_kind_named(at(1).bytes()).value(),
                  at(2).integer(),
                  at(3).is_null() ? std::nullopt : std::optional(at(3).integer()),
                  at(4).integer(),
                  at(5).text()};
}

class Conversion {
 public:
  Conversion(OperationContext& op, const Namespace& name) : op_(op), name_(name) {}

  bool advance() {
    const StatePtr known = op_.store.get<Catalog>().reload(op_, name_);
    if (!known || !known->is_converting) return false;
    SqlTransaction snapshot(op_, SqlTransaction::Mode::read);
    begin_read(snapshot, *known, Marks::ignored);
    const std::optional<Progress> progress = read_progress(snapshot, known);
    if (!progress) return false;
    if (progress->is_outdated()) {
      snapshot.commit();
      return restart();
    }
    const ShadowBatch batch = progress->scanned_to
                                  ? ShadowBatch::after(snapshot, *known, *progress->scanned_to)
                                  : ShadowBatch::from_backlog(snapshot, *known);
    snapshot.commit();
    if ((progress->scanned_to || !batch.is_empty()) && !copy(*progress, batch)) return false;
    if (progress->scanned_to || batch.may_have_more()) return true;
    note_obstacle(*progress, try_to_finish(*progress));
    return false;
  }

 private:
  // Writers go on adding to the backlog. What is deleted from it here, the new scan will see.
  bool restart() {
    SqlTransaction txn(op_, SqlTransaction::Mode::catalog);
    const StatePtr named = load_state(txn, has_name(name_));
    const auto progress = read_progress(txn, named ? lock_state(txn, named->id) : nullptr);
    if (!progress || !progress->is_outdated()) return false;
    start_shadow(txn, *progress->state, progress->layout);
    txn.commit();
    return true;
  }

  // False if another server has taken this step, or the conversion has ended.
  bool copy(const Progress& progress, const ShadowBatch& batch) {
    StatePtr shadow = progress.shadow;
    const bool is_first = shadow->layout.root().keys.empty();
    if (is_first || batch.could_use_growth(*progress.state, *shadow)) {
      shadow = grow_schema(op_, *shadow, batch.contents(), LockWait::background,
                           is_first ? &progress.state->layout : nullptr);
      if (!shadow) return false;
    }
    const bool scans_on = progress.scanned_to && batch.may_have_more();
    SqlTransaction txn(op_, SqlTransaction::Mode::catalog);
    txn.skip_flush();
    const Result taken = txn.run(sql(
        "UPDATE shale.conversions SET step = step + 1, scanned_to = {}"
        " WHERE collection_id = {} AND shadow_id = {} AND step = {}",
        scans_on ? Sql::bigint(batch.last_did()) : Sql("NULL"), Sql::integer(progress.state->id),
        Sql::integer(shadow->id), Sql::bigint(progress.step)));
    if (taken.affected() == 0) return false;
    // A crash since the snapshot may have undone what it showed. It then changed this version.
    begin_write(txn, *progress.shadow);
    batch.write(txn, *progress.state, *shadow);
    txn.commit();
    return true;
  }

  void note_obstacle(const Progress& progress, const std::string& obstacle) {
    if (obstacle == progress.waits_for) return;
    SqlTransaction txn(op_, SqlTransaction::Mode::catalog);
    const Result noted = txn.queue(
        sql("UPDATE shale.conversions SET waits_for = nullif({}, '') WHERE collection_id = {}",
            Sql::text(obstacle), Sql::integer(progress.state->id)));
    txn.commit();
    if (noted.affected() > 0 && !obstacle.empty())
      spdlog::info("the conversion of {:?} waits for {:?}", name_.full_name(), obstacle);
  }

  // Returns what is in the way, if anything. Each step disturbs more than the one before, and none
  // that others must wait for is long: the wait for autovacuum comes before the pause and the
  // locks.
  std::string try_to_finish(const Progress& seen) {
    try {
      SqlTransaction txn(op_, SqlTransaction::Mode::catalog);
      if (const auto attached = list_dependents(txn, *seen.state); !attached.empty())
        return describe_attachments(attached);
      keep_autovacuum_away(txn, *seen.shadow);
      keep_autovacuum_away(txn, *seen.state);
      txn.flush();
      // A transaction with an older snapshot could not go on with the new tables.
      const TransactionPause pause(op_);
      return pause.is_active() ? finish(txn) : "open multi-document transactions";
    } catch (const PostgresError& error) {
      if (!error.is_contention()) throw;
      return "a lock on its tables, such as that of an open SQL transaction";
    }
  }

  std::string finish(SqlTransaction& txn) {
    const StatePtr state = lock_out_writers(txn, name_, patient_attempt);
    if (!state) return {};
    txn.queue(sql("SELECT FROM shale.conversions WHERE collection_id = {} FOR UPDATE",
                  Sql::integer(state->id)));
    const std::optional<Progress> progress = read_progress(txn, state);
    if (!progress || progress->is_outdated() || progress->scanned_to) return {};
    const StatePtr shadow = lock_state(txn, progress->shadow->id);
    SHALE_ASSERT(shadow != nullptr);
    // Values that lack a column by now wait in overflow, and are promoted afterwards.
    constexpr int most_batches = 4;
    for (int batches = 0;; ++batches) {
      if (batches == most_batches) return "writes that come faster than they are copied";
      const ShadowBatch batch = ShadowBatch::from_backlog(txn, *state);
      if (batch.is_empty()) break;
      batch.write(txn, *state, *shadow);
    }
    lock_all_tables(txn, *shadow, 0);
    lock_all_tables(txn, *state, 0);
    if (const auto attached = list_dependents(txn, *state); !attached.empty())
      return describe_attachments(attached);
    adopt_shadow(txn, *state, *shadow);
    log_options_change(txn, *state, in_layout(state->info.options, progress->layout));
    txn.commit();
    op_.store.get<Catalog>().forget(name_);
    spdlog::info("converted {:?} to the layout {}", name_.full_name(),
                 mapper::name_of(progress->layout));
    return {};
  }

  OperationContext& op_;
  const Namespace& name_;
};

}  // namespace

bool check_layout_request(OperationContext& op, const Namespace& name, mapper::LayoutKind layout) {
  SqlTransaction txn(op, SqlTransaction::Mode::catalog);
  const StatePtr state = load_state(txn, has_name(name));
  if (!state || !state->is_listed()) fail_not_found(name);
  const bool is_needed = must_change(txn, *state, layout);
  txn.commit();
  return is_needed;
}

void request_layout(OperationContext& op, const Namespace& name, mapper::LayoutKind layout) {
  // Looking first spares the writers of a collection that needs nothing, or must be refused.
  if (!check_layout_request(op, name, layout)) return;
  const auto change = [&](SqlTransaction& txn, const CollectionState& state) {
    if (!must_change(txn, state, layout)) return;
    state.is_converting ? remove_conversion(txn, state.id) : start_shadow(txn, state, layout);
  };
  change_collection(op, name, change, Invalidates::writes);
  op.store.wake_background();
}

bool advance_conversion(OperationContext& op, const Namespace& name) {
  try {
    return Conversion(op, name).advance();
  } catch (const PostgresError& error) {
    // A lock is in the way, or the catalog has changed. The next round starts from what it finds.
    if (!error.is_contention() && error.cause() != PostgresError::Cause::stale_catalog) throw;
    return false;
  }
}

}  // namespace shale::storage
