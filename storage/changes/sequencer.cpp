#include "storage/changes/sequencer.hpp"

#include <spdlog/spdlog.h>

#include <algorithm>

#include "document/assert.hpp"
#include "query/timestamps.hpp"
#include "storage/changes/oplog_times.hpp"
#include "storage/transaction/sql_transaction.hpp"

namespace shale::storage {
namespace {

constexpr std::chrono::milliseconds mapped_poll_period{100};

}  // namespace

Sequencer::Sequencer(StoreContext& store, void (*queue_mapped)(OperationContext&))
    : background_{.store = store},
      queue_mapped_(queue_mapped),
      thread_([this](const std::stop_token& stop) { run(stop); }) {}

Sequencer::~Sequencer() {
  background_.interrupt->kill(code::interrupted_at_shutdown);
}

void Sequencer::note_commit(int64_t xid) {
  const std::lock_guard lock(mutex_);
  commit_times_.emplace(xid, query::next_timestamp().as_timestamp());
  has_news_ = true;
  noted_.notify_one();
}

// An event's time is never before its commit, so a stream that starts at a command's operationTime
// has every change that the command could not see. For a commit on this server it is also before
// the reply, so the stream has none that had been acknowledged by then.
uint64_t Sequencer::commit_time(int64_t xid) {
  const std::lock_guard lock(mutex_);
  const auto noted = commit_times_.find(xid);
  return noted != commit_times_.end() ? noted->second : query::next_timestamp().as_timestamp();
}

// What a failure leaves in the queue is moved by the next writer or reader.
void Sequencer::run(const std::stop_token& stop) {
  for (;;) {
    std::unique_lock lock(mutex_);
    if (is_polling_) {
      noted_.wait_for(lock, stop, mapped_poll_period, [&] { return has_news_; });
    } else {
      noted_.wait(lock, stop, [&] { return has_news_ || is_polling_; });
    }
    if (stop.stop_requested()) return;
    // A catch-up that succeeds says whether to go on polling.
    has_news_ = is_polling_ = false;
    lock.unlock();
    try {
      catch_up(background_);
    } catch (const std::exception& error) {
      if (background_.interrupt->is_due()) return;
      spdlog::warn("ordering change events failed: {}", error.what());
    }
  }
}

void Sequencer::catch_up(OperationContext& op) {
  const uint64_t start = query::next_timestamp().as_timestamp();
  const OperationContextPtr side = internal_operation(op);
  Backlog backlog{};
  retry_on_conflict(*side, [&](int) {
    backlog = survey(*side);
    if (backlog.has_mapped_changes) queue_mapped_(*side);
    if (backlog.has_queued_events || backlog.has_mapped_changes) move_queued(*side);
  });
  // Whatever was noted before `start` had committed by then, and so has been moved by now.
  const std::lock_guard lock(mutex_);
  std::erase_if(commit_times_, [&](const auto& commit) { return commit.second < start; });
  if (!std::exchange(is_polling_, backlog.has_logged_mapping) && is_polling_) noted_.notify_one();
}

Sequencer::Backlog Sequencer::survey(OperationContext& op) {
  SqlTransaction txn(op, SqlTransaction::Mode::catalog);
  const Result snapshot = QueueHorizon::queue_snapshot(txn);
  const Result first = txn.queue(sql("SELECT FROM {} LIMIT 1", horizon_.rows_beyond()));
  // A table that loses its trigger records nothing, so that has to be looked for.
  const Result mapped = txn.queue(
      "SELECT (SELECT min(draw) FROM shale.mapped_changes) IS NOT NULL"
      " OR count(*) FILTER (WHERE had_triggers <> (shale.unwatched_table(w) IS NULL)) > 0,"
      " count(*) > 0 FROM shale.mapped_watches w"
      " WHERE (SELECT logged FROM shale.collections WHERE id = collection_id)");
  txn.commit();
  if (first.empty()) horizon_.advance(snapshot);
  return {!first.empty(), mapped.at(0, 0).boolean(), mapped.at(0, 1).boolean()};
}

// This commit is flushed, and with it the writers', so no crash takes back what a reader has seen.
// Movers on all servers take turns on the row of shale.change_log, and read the queue only once
// they have it. So each event is moved once, and positions and times rise in the order of their
// commits.
void Sequencer::move_queued(OperationContext& op) {
  SqlTransaction txn(op, SqlTransaction::Mode::catalog);
  const Result head = txn.queue("SELECT last_time FROM shale.change_log FOR UPDATE");
  const Result snapshot = QueueHorizon::queue_snapshot(txn);
  const Result queued = txn.run(sql("SELECT xid, {} FROM {} GROUP BY xid ORDER BY max(draw)",
                                    times_to_reserve(), horizon_.rows_beyond()));
  if (queued.empty()) return;
  std::vector<int64_t> xids;
  std::vector<int64_t> times;
  int64_t last_time = head.value().integer();
  for (int row = 0; row < queued.size(); ++row) {
    xids.push_back(queued.at(row, 0).integer());
    times.push_back(std::max(last_time + 1, stored_time(commit_time(xids.back()))));
    last_time = times.back() + queued.at(row, 1).integer();
  }
  SHALE_ASSERT(head.size() == 1 && times.front() > head.value().integer());
  txn.queue(sql("SELECT shale.move_changes({}, {}, {})", mapper::bigint_array(xids),
                mapper::bigint_array(times), Sql::text(change_channel)));
  if (last_time != times.back()) {
    txn.queue(sql("UPDATE shale.change_log SET last_time = {}", Sql::bigint(last_time)));
  }
  txn.commit();
  horizon_.advance(snapshot);
}

}  // namespace shale::storage
