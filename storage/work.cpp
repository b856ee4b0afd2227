#include "storage/work.hpp"

#include <algorithm>
#include <random>
#include <thread>

#include "storage/store.hpp"
#include "storage/transaction.hpp"

namespace shale::storage {
namespace {

using Cause = PostgresError::Cause;

// Random, so that two that collided do not meet again.
void pause(int attempt) {
  thread_local std::minstd_rand random(std::random_device{}());
  const int longest_ms = 4 << std::min(attempt, 7);
  std::this_thread::sleep_for(
      std::chrono::milliseconds(longest_ms / 2 + random() % longest_ms / 2));
}

}  // namespace

Work::Work(Session& session, Mode mode) : session_(session), mode_(mode) {
  session.interrupt->check();
  if (session.transaction && mode != Mode::catalog) {
    connection_ = &session.transaction->connection();
    return;
  }
  lease_ = session.store.pool().borrow(*session.interrupt);
  connection_ = lease_.get();
  if (mode == Mode::read || mode == Mode::catalog) begin();
}

// A BEGIN takes in the statements before it in its pipeline.
void Work::begin() {
  if (!lease_ || mode_ == Mode::lookup || std::exchange(has_begun_, true)) return;
  queue(mode_ == Mode::read ? Sql("BEGIN ISOLATION LEVEL REPEATABLE READ") : Sql("BEGIN"));
}

Result Work::queue(const Sql& statement, Reuse reuse) {
  return connection_->queue(statement, spans_workers_ ? Reuse::once : reuse);
}

void Work::queue(const Sql& statement, RowSink sink) {
  connection_->queue(statement, std::move(sink));
}

void Work::flush() {
  begin();
  connection_->flush(*session_.interrupt);
}

Result Work::run(const Sql& statement, Reuse reuse) {
  Result result = queue(statement, reuse);
  flush();
  return result;
}

void Work::copy(const Sql& statement, const CopySource& source) {
  flush();
  connection_->copy(statement, source, *session_.interrupt);
}

void Work::plan_freely() {
  if (std::exchange(plans_freely_, true)) return;
  queue(
      "SELECT set_config('plan_cache_mode', 'force_custom_plan', true),"
      " set_config('enable_seqscan', 'on', true), set_config('enable_bitmapscan', 'on', true),"
      " set_config('enable_hashjoin', 'on', true), set_config('enable_mergejoin', 'on', true)");
}

// Citus needs the BEGIN, and cannot plan without the parameters' values. With several connections
// to a worker, a document's tables could be read from different snapshots. Its deadlock prevention
// would make all writes of several documents take turns; the lock timeout ends a deadlock instead.
void Work::span_workers() {
  if (spans_workers_) return;
  begin();
  plan_freely();
  queue(
      "SELECT set_config('citus.max_adaptive_executor_pool_size', '1', true),"
      " set_config('citus.enable_deadlock_prevention', 'off', true),"
      " set_config('citus.propagate_set_commands', 'local', true)");
  if (mode_ != Mode::catalog) {
    const int timeout =
        is_in_transaction() ? Transaction::lock_timeout_ms : Connection::lock_timeout_ms;
    queue(sql("SET LOCAL lock_timeout = {}", Sql::number(timeout)));
  }
  spans_workers_ = true;
}

void Work::set_lock_timeout(std::chrono::milliseconds timeout) {
  queue(sql("SELECT set_config('lock_timeout', {}, true)",
            Sql::text(std::to_string(timeout.count()))));
}

void Work::after_commit(std::function<void()> action) {
  if (is_in_transaction()) return session_.transaction->after_commit(std::move(action));
  commit_actions_.push_back(std::move(action));
}

void Work::commit() {
  if (lease_ && (mode_ == Mode::write || mode_ == Mode::catalog)) {
    connection_->commit(has_begun_, is_durable_ || spans_workers_, *session_.interrupt);
  } else {
    if (has_begun_) queue("COMMIT");
    if (!final_check_.empty()) connection_->queue(final_check_, Reuse::often);
    flush();
  }
  roll_back();
  for (const auto& action : commit_actions_) action();
}

void Work::roll_back() {
  lease_.reset();
  connection_ = nullptr;
}

SessionPtr side_session(const Session& session) {
  return std::make_shared<Session>(
      Session{.store = session.store, .interrupt = session.interrupt, .restartable = false});
}

void retry_on_conflict(Session& session, const std::function<void(int)>& attempt) {
  for (int number = 0;; ++number) {
    try {
      return attempt(number);
    } catch (const PostgresError& error) {
      if (error.cause() != Cause::lock_timeout && error.cause() != Cause::conflict) throw;
      if (session.transaction) fail_with_write_conflict();
      constexpr int attempts_before_yielding = 1;
      session.has_met_lock = true;
      if (session.restartable && number >= attempts_before_yielding) throw Blocked();
    }
    pause(number);
  }
}

// A commit waits for the log only if its transaction wrote to it, which setval() always does.
void flush_commits(Session& session) {
  if (!session.durable || session.transaction) return;
  Work work(session, Work::Mode::catalog);
  work.queue("SELECT setval('shale.flush', 1)");
  work.commit();
}

}  // namespace shale::storage
