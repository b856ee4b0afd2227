#include "storage/transaction/user_transaction.hpp"

#include <algorithm>

#include "storage/postgres/connection.hpp"
#include "storage/transaction/store_context.hpp"
#include "storage/transaction/transaction_pause.hpp"

namespace shale::storage {

UserTransaction::UserTransaction(OperationContext& op, WriteId id, const query::Namespace& first,
                                 const ExportedSnapshot& imported)
    : id_(std::move(id)),
      snapshot_time_(imported.time),
      lease_(op.store.transaction_pool().try_borrow()) {
  if (!lease_) throw Blocked();
  op.store.get<TransactionGate>().begin_transaction(*lease_, *op.interrupt, [&] {
    if (snapshot_time_ != 0) {
      lease_->queue(sql("SET TRANSACTION SNAPSHOT '{}'", Sql::name(imported.id)), Reuse::once);
    }
    lease_->queue(sql("SET LOCAL lock_timeout = {}", Sql::number(lock_timeout_ms)), Reuse::often);
    lock_queue_.read(*lease_);
  });
  if (lock_queue_.delays_start(first)) throw Blocked();
}

Connection& UserTransaction::connection() {
  if (!lease_) fail(code::no_such_transaction, "the transaction has ended");
  return *lease_;
}

// The workers would each take a snapshot of their own.
void UserTransaction::note_workers() {
  if (snapshot_time_ != 0) {
    fail(code::snapshot_unavailable, "a sharded collection cannot be read in a snapshot session");
  }
  spans_workers_ = true;
}

void UserTransaction::commit(bool durable) {
  Connection& open = connection();
  const Pool::Lease lease = std::move(lease_);
  // The workers of Citus commit once the coordinator has, so that commit must not be lost.
  durable |= spans_workers_;
  // COMMIT would silently roll back after a failed statement, whereas this one fails.
  open.queue(durable ? Sql("SELECT") : Sql("SET LOCAL synchronous_commit = off"), Reuse::often);
  const auto has_written = [](const auto& use) { return use.second.is_writing; };
  if (std::any_of(uses_.begin(), uses_.end(), has_written))
    open.queue(record_commit(id_), Reuse::often);
  if (!before_commit_.empty()) open.queue(before_commit_, Reuse::often);
  open.queue("COMMIT", Reuse::often);
  try {
    open.flush(query::Interrupt());
  } catch (const PostgresError& error) {
    // A constraint of a mapped table that was deferred until now.
    if (error.is_violation()) throw violation_error(error, "the transaction");
    throw;
  }
  for (const auto& action : commit_actions_) action();
}

void UserTransaction::abort() {
  lease_.reset();
}

void fail_with_write_conflict() {
  fail(code::write_conflict,
       "Write conflict: another operation changed the same document or collection. Please retry "
       "your operation or multi-document transaction.");
}

}  // namespace shale::storage
