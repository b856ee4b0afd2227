#pragma once

#include <functional>
#include <map>
#include <memory>
#include <vector>

#include "query/namespace.hpp"
#include "storage/postgres/pool.hpp"
#include "storage/transaction/lock_queue.hpp"
#include "storage/transaction/outcomes.hpp"

namespace shale::storage {

struct CollectionState;

// See snapshots.hpp.
struct ExportedSnapshot {
  std::string id;  // PostgreSQL's
  uint64_t time = 0;
};

// A multi-document transaction: one REPEATABLE READ transaction, on a connection from a pool that
// only transactions use. It is rolled back unless committed. Used by one thread at a time. After
// any command in it has failed, it can only be aborted.
class UserTransaction {
 public:
  // Rows are locked with NOWAIT. This bounds the wait for another's uncommitted unique key.
  static constexpr int conflict_timeout_ms = 200;
  // Any other wait is for a table to which a column is being added, or the like. That is no
  // conflict, so this only keeps a SQL user's lock from holding the transactions' workers for long.
  static constexpr int lock_timeout_ms = 3000;

  // What the transaction knows of a collection that it has used: the layout in its snapshot, and
  // its own additions.
  struct Use {
    std::shared_ptr<const CollectionState> state;  // null if the snapshot has no such collection
    bool is_writing = false;
    // Whether the collection is reserved for this transaction.
    bool is_created = false;
  };

  // Takes the snapshot, or imports one in order to read. `first` is what its first command names.
  // Throws Blocked if it has to wait for a connection, for a TransactionPause or for DDL.
  UserTransaction(OperationContext& op, WriteId id, const query::Namespace& first,
                  const ExportedSnapshot& imported = {});

  const WriteId& id() const { return id_; }
  // 0 unless its snapshot is imported.
  uint64_t snapshot_time() const { return snapshot_time_; }
  const LockQueue& lock_queue() const { return lock_queue_; }

  // As SqlTransaction::after_commit().
  void after_commit(std::function<void()> action) { commit_actions_.push_back(std::move(action)); }
  // The one statement that prepares for the triggers which users' tables defer to the commit.
  void before_commit(mapper::Sql statement) { before_commit_ = std::move(statement); }
  // Some statement of it runs on the workers of Citus. Throws if its snapshot is imported.
  void note_workers();
  void commit(bool durable);
  void abort();

  // Throws NoSuchTransaction once it has ended.
  Connection& connection();
  std::map<query::Namespace, Use>& uses() { return uses_; }

 private:
  const WriteId id_;
  const uint64_t snapshot_time_;
  Pool::Lease lease_;
  LockQueue lock_queue_;
  std::map<query::Namespace, Use> uses_;
  std::vector<std::function<void()>> commit_actions_;
  mapper::Sql before_commit_;
  bool spans_workers_ = false;
};

[[noreturn]] void fail_with_write_conflict();

}  // namespace shale::storage
