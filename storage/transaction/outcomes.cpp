#include "storage/transaction/outcomes.hpp"

#include "query/path.hpp"
#include "storage/transaction/sql_transaction.hpp"

namespace shale::storage {
namespace {

// A transaction has one step, outside the range of a retryable write's.
constexpr int32_t commit_step = -1;

Sql is_of(const WriteId& id) {
  return sql("session = {} AND number = {}", Sql::bytea(id.session), Sql::bigint(id.number));
}

Sql step_values(const WriteId& id, int32_t step, DocView content) {
  return sql("{}, {}, {}, {}", Sql::bytea(id.session), Sql::bigint(id.number), Sql::integer(step),
             Sql::bytea(content.bytes()));
}

}  // namespace

// Drivers give up on a session, and so on its retries, after half an hour. They never retry a
// write once the session has made a later one, and shale.record_step refuses a try that is still on
// its way. That cannot be done for a commit, whose snapshot may be older than the later write.
void remove_old_outcomes(OperationContext& op) {
  retry_on_conflict(op, [&](int) {
    SqlTransaction txn(op, SqlTransaction::Mode::catalog);
    txn.plan_freely();
    txn.queue(R"(
      DELETE FROM shale.outcomes o
      USING (SELECT session, max(number) AS number FROM shale.outcomes GROUP BY session) latest
      WHERE o.session = latest.session AND written < now() - CASE
        WHEN step >= 0 AND o.number < latest.number THEN interval '1 min' ELSE '30 min' END)");
    txn.commit();
  });
}

void RetryableWrite::run(OperationContext& op, const std::function<void()>& command) {
  for (;;) {
    end_statement_ = 0;
    try {
      command();
      // A statement that did nothing, or failed, may have met another try's work.
      if (outcomes_.size() == end_statement_ || !load_new_steps(op)) return;
    } catch (const Error&) {
      if (end_statement_ == 0 || op.interrupt->is_due() || !load_new_steps(op)) throw;
    }
  }
}

bool RetryableWrite::load_new_steps(OperationContext& op) {
  SqlTransaction txn(op, SqlTransaction::Mode::catalog);
  const Result steps = txn.queue(sql("SELECT outcomes FROM shale.outcomes WHERE {} AND step >= {}",
                                     is_of(id_), Sql::integer(steps_)));
  txn.commit();
  for (int row = 0; row < steps.size(); ++row) note_step(steps.at(row, 0).document());
  // The try that committed them may not have lived to flush them.
  if (!steps.empty()) flush_commits(op);
  return !steps.empty();
}

void RetryableWrite::begin_statements(size_t count) {
  first_statement_ = end_statement_;
  end_statement_ += count;
}

const Document* RetryableWrite::outcome(size_t position) const {
  const auto found = outcomes_.find(first_statement_ + position);
  return found == outcomes_.end() ? nullptr : &found->second;
}

void RetryableWrite::add_outcome(DocBuilder& step, size_t position, DocView outcome) const {
  step.add(document::IndexKey(first_statement_ + position), outcome);
}

void RetryableWrite::store_step(SqlTransaction& txn, DocView step, const Sql& condition) const {
  txn.queue(sql("SELECT shale.record_step({}){}", step_values(id_, steps_, step),
                condition.empty() ? Sql() : sql(" WHERE {}", condition)));
}

void RetryableWrite::note_step(const Document& step) {
  ++steps_;
  for (const auto [statement, outcome] : step) {
    outcomes_.emplace(query::array_position(statement).value(),
                      Document::share(outcome.as_document(), step.owner()));
  }
}

Sql record_commit(const WriteId& id) {
  return sql("SELECT shale.record_step({})",
             step_values(id, commit_step, Document{{"committed", true}}));
}

bool settle_commit(OperationContext& op, const WriteId& id) {
  const OperationContextPtr side = internal_operation(op);
  Result outcome;
  retry_on_conflict(*side, [&](int) {
    SqlTransaction txn(*side, SqlTransaction::Mode::catalog);
    txn.queue(sql("INSERT INTO shale.outcomes VALUES ({}) ON CONFLICT DO NOTHING",
                  step_values(id, commit_step, {})));
    outcome = txn.queue(sql("SELECT outcomes FROM shale.outcomes WHERE {} AND step = {}", is_of(id),
                            Sql::integer(commit_step)));
    txn.commit();
  });
  const bool committed = outcome.value().document().contains("committed");
  if (committed) flush_commits(op);
  return committed;
}

}  // namespace shale::storage
