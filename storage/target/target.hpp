#pragma once

#include <functional>
#include <set>
#include <span>

#include "storage/catalog/state.hpp"
#include "storage/schema/growth.hpp"
#include "storage/transaction/sql_transaction.hpp"

namespace shale::storage {

// The collection that an operation works on, and the version of its catalog that the operation's
// statements are built from. That is the server's cached one, or in a multi-document transaction
// the transaction's own.
class Target {
 public:
  // A mapped collection serves for reading documents, and a writable one for writing them too.
  enum class Use { any, reading, writing };

  Target(OperationContextPtr op, Namespace name, Use use = Use::any);

  OperationContext& op() const { return *op_; }
  const Namespace& name() const { return name_; }
  bool exists() const { return state_ != nullptr; }
  // The collection must exist. Hold the pointer to outlive a refresh.
  const CollectionState& state() const { return *state_; }
  const StatePtr& shared_state() const { return state_; }

  // Runs `action` until it gets through: again with a fresh state after a failed check, and again
  // after a conflict. The collection may have been dropped in between.
  void attempt(const std::function<void()>& action);
  // Reads the catalog again, and returns whether it has changed. May throw StaleCollection.
  bool refresh();
  // Throws CommandNotSupportedOnView unless it is fit for its use, and a mapping's fault.
  void require_collection() const;
  // Changes its use to more than reading.
  void widen_use(Use use);

  void create_if_missing();
  void grow(std::span<const DocView> documents, LockWait wait);
  // A writer's first statement, within attempt(), which runs again if the state has had to change.
  void begin_write(SqlTransaction& txn);
  // Takes note of marks that this operation has written.
  void add_marks(const std::set<Mark>& marks);

 private:
  void join_transaction();
  void adopt(StatePtr latest);
  void lock_for_transaction(SqlTransaction& txn);

  OperationContextPtr op_;
  Namespace name_;
  Use use_;
  StatePtr state_;
};

}  // namespace shale::storage
