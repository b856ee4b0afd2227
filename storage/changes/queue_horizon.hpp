#pragma once

// Lets the sequencer pass over the part of shale.change_queue that it has emptied.
//
// Rows that were deleted stay in the queue's index for as long as any snapshot can see them. Beside
// a long SQL transaction, a read from the start would take longer with every event. So this keeps a
// snapshot such that the events of all the transactions that it sees as ended have been moved. Only
// those that were running then, or began later, can have events left.
//
// After a crash, a failover or a restore, moves can be undone and transaction ids given out again.
// Each of those rewrites the row of shale.intact, and the horizon holds only beside the same row.

#include <cstdint>
#include <mutex>
#include <string>
#include <vector>

#include "storage/transaction/sql_transaction.hpp"

namespace shale::storage {

// Thread-safe.
class QueueHorizon {
 public:
  // A FROM item with the columns xid and draw of the rows beyond the horizon.
  Sql rows_beyond() const;

  // Goes before the statement that reads the queue, which then sees all that this has.
  static Result queue_snapshot(SqlTransaction& txn);
  // Once that statement has found nothing, or the move of what it found has committed. Calls may
  // come out of order, since an older horizon is as true as a newer one.
  void advance(const Result& snapshot);

 private:
  mutable std::mutex mutex_;
  std::string intact_row_;
  int64_t first_not_ended_ = 0;
  std::vector<int64_t> running_;
};

}  // namespace shale::storage
