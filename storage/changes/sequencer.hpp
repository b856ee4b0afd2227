#pragma once

// How events get their order. A writer only queues them, in its own transaction and after its row
// locks, each with a draw from one sequence. Draws commit out of order, so they cannot be a
// reader's place. Instead, committed events are moved from the queue to the log, by one session at
// a time, and only then get their gapless positions.
//
// Transactions that are moved together are ordered by their last draws. One that saw or waited for
// another's commit drew later, so the order agrees with all that clients can have observed. An open
// transaction holds nothing up: it is not in the queue's snapshot.

#include <condition_variable>
#include <cstdint>
#include <map>
#include <mutex>
#include <thread>

#include "storage/changes/queue_horizon.hpp"
#include "storage/transaction/operation_context.hpp"

namespace shale::storage {

// When events reach the log, this channel is notified with the name of each of their databases.
constexpr const char* change_channel = "shale_changes";

// A BSON timestamp as a bigint of the same order, and back.
constexpr uint64_t time_sign_bit = uint64_t{1} << 63;
constexpr int64_t stored_time(uint64_t time) {
  return static_cast<int64_t>(time ^ time_sign_bit);
}
constexpr uint64_t loaded_time(int64_t stored) {
  return static_cast<uint64_t>(stored) ^ time_sign_bit;
}

// Moves this server's events soon after their commits, on a thread of its own. Writers thus never
// NOTIFY, which would make them commit one at a time. Thread-safe.
class Sequencer {
 public:
  // `queue_mapped` turns what the triggers of mapped tables have recorded into queued events.
  Sequencer(StoreContext& store, void (*queue_mapped)(OperationContext&));
  ~Sequencer();

  // A PostgreSQL transaction with events has committed, and its client has not been told yet.
  void note_commit(int64_t xid);
  // Returns once every event that any server has committed so far is in the log, and on disk.
  void catch_up(OperationContext& op);

 private:
  struct Backlog {
    bool has_queued_events;
    bool has_mapped_changes;
    bool has_logged_mapping;
  };

  void run(const std::stop_token& stop);
  Backlog survey(OperationContext& op);
  void move_queued(OperationContext& op);
  uint64_t commit_time(int64_t xid);

  OperationContext background_;
  void (*const queue_mapped_)(OperationContext&);
  QueueHorizon horizon_;
  std::mutex mutex_;
  std::condition_variable_any noted_;
  bool has_news_ = false;
  // Whether a mapped collection is logged. Its SQL writers tell no server of their commits.
  bool is_polling_ = false;
  std::map<int64_t, uint64_t> commit_times_;  // by xid, until the events have been moved
  std::jthread thread_;
};

}  // namespace shale::storage
