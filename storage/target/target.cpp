#include "storage/target/target.hpp"

#include <utility>

#include "document/assert.hpp"
#include "storage/catalog/catalog.hpp"
#include "storage/catalog/locks.hpp"
#include "storage/catalog/mappings.hpp"
#include "storage/catalog/records.hpp"
#include "storage/schema/removal.hpp"
#include "storage/sharding/shards.hpp"
#include "storage/target/adoption.hpp"
#include "storage/transaction/store_context.hpp"
#include "storage/transaction/user_transaction.hpp"

namespace shale::storage {
namespace {

// Ends an attempt whose statements were built from the state that a transaction had until now.
struct StateAdopted {};

bool is_same_version(const StatePtr& left, const StatePtr& right) {
  if (!left || !right) return left == right;
  if (left->fit && right->fit &&
      (left->fit->is_current != right->fit->is_current ||
       left->fit->search_path != right->fit->search_path ||
       left->fit->write_search_path != right->fit->write_search_path ||
       !reads_alike(left->layout, right->layout))) {
    return false;
  }
  return left->id == right->id && left->version == right->version &&
         left->mark_count == right->mark_count;
}

// What a command may have based its parsing on.
bool has_same_options(const StatePtr& left, const StatePtr& right) {
  if (!left || !right) return left == right;
  return left->id == right->id && left->info.options.bytes() == right->info.options.bytes();
}

// Whether the snapshot's catalog is `state`, and its root table is still the one with that name.
// The lock keeps it so.
bool is_snapshots_state(SqlTransaction& txn, const CollectionState& state) {
  // A snapshot from before that write may have as many marks, but another writer's in their place.
  if (state.has_unconfirmed_marks) return false;
  const Node& root = state.layout.root();
  const Result same =
      txn.run(sql("SELECT FROM shale.collections c WHERE {} AND version = {}"
                  " AND (SELECT count(*) FROM shale.marks WHERE collection_id = c.id) = {}",
                  has_id(state.id), Sql::bigint(state.version), Sql::bigint(state.mark_count)));
  if (same.empty()) return false;
  lock_as_reader(txn, state);
  if (txn.run(sql("SELECT FROM pg_class WHERE oid = to_regclass({}) AND relname = {}::name",
                  Sql::text(root.relation), Sql::text(root.table)))
          .empty()) {
    fail_with_write_conflict();
  }
  return true;
}

// The lock keeps the tables as they are until the transaction ends.
StatePtr fitted_to_snapshot(SqlTransaction& txn, CatalogRecord record) {
  fit_record(txn, record);
  StatePtr state = std::make_shared<CollectionState>(std::move(record));
  lock_as_reader(txn, *state);
  txn.flush();
  return state;
}

}  // namespace

Target::Target(OperationContextPtr op, Namespace name, Use use)
    : op_(std::move(op)), name_(std::move(name)), use_(use) {
  if (op_->transaction) {
    attempt([&] { join_transaction(); });
  } else {
    state_ = op_->store.get<Catalog>().find(*op_, name_);
  }
  if (use == Use::any) widen_use(use);
}

// If a cached mapping does not serve, no statement would show that it has since given way to
// something that does.
void Target::widen_use(Use use) {
  use_ = use;
  if (state_ && state_->fit && !op_->transaction && (use == Use::any || !state_->fit->writes)) {
    state_ = op_->store.get<Catalog>().reload(*op_, name_);
  }
}

void Target::join_transaction() {
  auto& uses = op_->transaction->uses();
  if (const auto use = uses.find(name_); use != uses.end()) {
    state_ = use->second.state;
    return;
  }
  // A command that has written cannot run again. It goes ahead, and the DDL waits for it too.
  if (op_->restartable && op_->transaction->lock_queue().is_waited_for(*op_, name_))
    throw Blocked();
  state_ = op_->store.get<Catalog>().find(*op_, name_);
  SqlTransaction txn(*op_, SqlTransaction::Mode::read);
  if (!state_ || state_->info.is_view_or_mapped() || !is_snapshots_state(txn, *state_)) {
    state_ = load_state(txn, has_name(name_));
    if (state_ && state_->is_hidden()) state_ = nullptr;
    if (state_ && !state_->info.is_view_or_mapped()) is_snapshots_state(txn, *state_);
    if (state_ && state_->info.is_mapped()) state_ = fitted_to_snapshot(txn, *state_);
    op_->store.get<Catalog>().forget(name_);
  }
  if (state_ && state_->info.is_sharded()) pin_workers(txn, *state_);
  uses[name_].state = state_;
}

void Target::attempt(const std::function<void()>& action) {
  // No check would tell a cursor that its transaction has added to the layout since its last batch.
  if (op_->transaction) {
    const auto& uses = op_->transaction->uses();
    if (const auto use = uses.find(name_); use != uses.end()) state_ = use->second.state;
  }
  for (;;) {
    try {
      return retry_on_conflict(*op_, [&](int) { action(); });
    } catch (const StateAdopted&) {
      continue;
    } catch (const PostgresError& error) {
      // A statement on users' tables that have changed can fail in many ways before its check.
      const bool may_be_unfit = error.cause() == PostgresError::Cause::other && state_ &&
                                state_->fit && !op_->transaction;
      if (error.cause() != PostgresError::Cause::stale_catalog && !may_be_unfit) throw;
      if (op_->transaction) fail_with_write_conflict();
      // With the catalog unchanged, someone has dropped or altered a table behind Shale's back.
      if (!refresh()) throw;
    }
  }
}

bool Target::refresh() {
  if (op_->transaction) return false;
  const StatePtr old = std::exchange(state_, op_->store.get<Catalog>().reload(*op_, name_));
  if (op_->restartable && !has_same_options(old, state_)) throw StaleCollection();
  require_collection();
  return !is_same_version(old, state_);
}

void Target::require_collection() const {
  if (!state_) return;
  const bool admits_mapping = use_ == Use::reading || (use_ == Use::writing && state_->fit &&
                                                       state_->info.is_writable_mapping());
  if (state_->fit ? !admits_mapping : state_->info.is_view()) {
    fail(code::command_not_supported_on_view, "Namespace {} is a view, not a collection",
         name_.full_name());
  }
  if (state_->fit && state_->fit->fault) throw Error(*state_->fit->fault);
  if (state_->fit && state_->fit->write_fault && use_ == Use::writing)
    throw Error(*state_->fit->write_fault);
}

void Target::create_if_missing() {
  // A name that can neither be taken nor found is reserved for a transaction.
  for (bool is_reserved = false; !state_; is_reserved = true) {
    retry_on_name_clash(*op_, [&](int attempt) {
      SqlTransaction txn(*op_, SqlTransaction::Mode::catalog);
      if (is_reserved) free_name(txn, name_, attempt);
      txn.skip_flush();  // the write that follows flushes it
      if (add_collection(txn, name_, {}, op_->transaction != nullptr)) txn.commit();
    });
    adopt(op_->store.get<Catalog>().reload(*op_, name_));
  }
  require_collection();
}

void Target::grow(std::span<const DocView> documents, LockWait wait) {
  StatePtr grown = grow_schema(*op_, *state_, documents, op_->transaction ? LockWait::none : wait);
  if (op_->transaction ||
      (grown && grown->info.name == name_ && grown->write_version == state_->write_version)) {
    return adopt(std::move(grown));
  }
  refresh();
}

void Target::adopt(StatePtr latest) {
  if (op_->transaction && state_) {
    latest = latest ? adopted_state(*state_, *latest) : nullptr;
    if (!latest) fail_with_write_conflict();
  }
  state_ = std::move(latest);
  if (op_->transaction) op_->transaction->uses()[name_].state = state_;
}

void Target::begin_write(SqlTransaction& txn) {
  if (state_->info.is_sharded()) txn.span_workers();
  if (!op_->transaction) return storage::begin_write(txn, *state_);
  UserTransaction::Use& use = op_->transaction->uses()[name_];
  if (use.is_writing) return;
  if (state_->info.is_capped()) {
    fail(code::operation_not_supported_in_transaction,
         "Collection '{}' is a capped collection. Writes in transactions are not allowed on capped "
         "collections.",
         name_.full_name());
  }
  if (state_->time_series) {
    fail(code::operation_not_supported_in_transaction,
         "Cannot write to the time-series collection {} in a transaction", name_.full_name());
  }
  lock_for_transaction(txn);
  // The transaction's snapshot would hide a later change, so another connection checks. From here
  // on the lock keeps the write version as it is, so a transaction adopts one at most once.
  SqlTransaction survey(*op_, SqlTransaction::Mode::catalog);
  const Result unchanged =
      survey.queue(sql("SELECT FROM shale.collections c WHERE {} AND binding = {}",
                       has_id(state_->id), Sql::bigint(state_->write_version)));
  survey.commit();
  use.is_writing = true;
  if (!unchanged.empty()) return;
  if (state_->fit) fail_with_write_conflict();
  // By id, since a collection that the transaction has reserved cannot be found by its name.
  SqlTransaction latest(*op_, SqlTransaction::Mode::catalog);
  adopt(load_state(latest, has_id(state_->id)));
  throw StateAdopted();
}

// Whoever has the exclusive lock may keep it for long, and is best waited for without a worker.
void Target::lock_for_transaction(SqlTransaction& txn) {
  SHALE_ASSERT(txn.is_in_user_transaction());
  if (try_lock_as_writer(txn, *state_)) return;
  if (op_->restartable) throw Blocked();
  lock_as_writer(txn, *state_);
  txn.flush();
}

// The catalog now has at least these marks too. If it has others, its count differs from this one.
void Target::add_marks(const std::set<Mark>& marks) {
  if (marks.empty()) return;
  CatalogRecord record = *state_;
  for (const Mark& mark : marks) record.layout.add_mark(mark);
  record.mark_count += static_cast<int64_t>(marks.size());
  record.has_unconfirmed_marks = true;
  state_ = std::make_shared<CollectionState>(std::move(record));
  if (op_->transaction) {
    op_->transaction->uses()[name_].state = state_;
  } else {
    op_->store.get<Catalog>().remember(state_);
  }
}

}  // namespace shale::storage
