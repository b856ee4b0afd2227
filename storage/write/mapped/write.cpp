#include "storage/write/mapped/write.hpp"

#include <algorithm>

#include "mapper/mapping/whole_value.hpp"
#include "mapper/writing/checks.hpp"
#include "mapper/writing/statements.hpp"
#include "mapper/writing/values.hpp"
#include "storage/catalog/locks.hpp"
#include "storage/catalog/search_path.hpp"
#include "storage/transaction/outcomes.hpp"
#include "storage/transaction/user_transaction.hpp"
#include "storage/write/mapped/locked.hpp"
#include "storage/write/mapped/refusals.hpp"

namespace shale::storage {
namespace {

// Deferred triggers run at the transaction's commit, long after the command has reset its path.
void keep_search_path_for_commit(UserTransaction& transaction) {
  std::vector<std::string> schemas;
  for (const auto& [name, use] : transaction.uses()) {
    if (!use.is_writing || !use.state || !use.state->fit) continue;
    const std::vector<std::string>& own = use.state->fit->write_search_path;
    schemas.insert(schemas.end(), own.begin(), own.end());
  }
  if (!schemas.empty()) transaction.before_commit(search_path_statement(schemas));
}

// Each of these statements gives a row, so the first without one has failed or never run.
size_t count_answered(const std::vector<Result>& results) {
  return std::ranges::find_if(results, &Result::empty) - results.begin();
}

}  // namespace

MappedWrite::MappedWrite(Target& target)
    : target_(target),
      state_(target.shared_state()),
      model_(*state_->fit->writes),
      txn_(target.op(), SqlTransaction::Mode::write) {
  target.begin_write(txn_);
  extend_search_path(txn_, state_->fit->write_search_path);
  if (txn_.is_in_user_transaction()) keep_search_path_for_commit(*target.op().transaction);
}

const StoredDocument* MappedWrite::lock(ValueView id) {
  if (id.is_missing()) {
    // A user's transaction has had these locks since it fitted the mapping.
    if (txn_.is_in_user_transaction()) return nullptr;
    txn_.flush();  // LOCK must come after the BEGIN
    lock_as_reader(txn_, *state_);
    check_version(txn_, *state_, Marks::ignored);
    txn_.flush();
    return nullptr;
  }
  std::optional<Document> found = lock_mapped_document(txn_, *state_, id);
  if (!found) return nullptr;
  locked_ = std::move(*found);
  stored_.content = mapper::without_hidden_fields(model_, model_.root(), locked_);
  return &stored_;
}

void MappedWrite::add(const std::optional<StoredDocument>& before,
                      const std::optional<Document>& after, Change::Cause cause,
                      DocView operators) {
  mapper::check_removals(model_, operators);
  const bool is_update = before && after && cause != Change::Cause::replacement;
  plan_ = mapper::plan_write(model_, before ? std::optional<DocView>(locked_) : std::nullopt,
                             after ? std::optional<DocView>(*after) : std::nullopt,
                             is_update ? mapper::Intent(operators) : mapper::Intent());
  // A mere reorder writes nothing, so the document would be read back as it is.
  if (!has_changes() && plan_.has_checks()) mapper::check_written(model_, plan_, {}, locked_);
}

Document MappedWrite::read_back() {
  std::optional<Document> written;
  reporting_refusals([&] {
    queue_writes();
    const mapper::RowName& root = plan_.root;
    // Only a new row's key is unknown until it has been written.
    if (root.state.empty()) take_states();
    written = read_mapped_document(
        txn_, model_,
        mapper::has_root_state(model_, root.state.empty() ? states_[root.write] : root.state));
    take_states();
  });
  if (!written) {
    fail(code::operation_failed,
         "a trigger or a row security policy of {} has removed or hidden "
         "the document that was written, or changed its key",
         model_.root().name.dotted());
  }
  if (plan_.has_checks()) mapper::check_written(model_, plan_, states_, *written);
  plan_.references.clear();
  plan_.orders.clear();
  return mapper::without_hidden_fields(model_, model_.root(), *written);
}

void MappedWrite::commit(Flush flush, const Document& outcomes) {
  if (!has_changes()) {
    txn_.skip_flush();  // it has only locked rows
    return txn_.commit();
  }
  if (plan_.has_checks()) read_back();
  OperationContext& op = target_.op();
  reporting_refusals([&] {
    queue_writes();
    if (!outcomes.empty()) op.retryable->store_step(txn_, outcomes);
    if (flush == Flush::later || !op.durable) txn_.skip_flush();
    txn_.commit();
  });
  op.restartable = false;
  if (!outcomes.empty()) op.retryable->note_step(outcomes);
}

void MappedWrite::run_probes() {
  if (answers_.size() == plan_.probes.size()) return;
  for (const mapper::Probe& probe : plan_.probes)
    answers_.push_back(txn_.queue(mapper::probe_statement(*probe.column, probe.text)));
  txn_.flush();
  for (size_t i = 0; i < answers_.size(); ++i) {
    const mapper::Probe& probe = plan_.probes[i];
    mapper::check_probe(*probe.column, probe.held, answers_[i].value().bytes(), probe.path);
  }
}

// Statements share a round trip until one needs a key that PostgreSQL has yet to make.
void MappedWrite::queue_writes() {
  run_probes();
  const auto is_unknown = [&](const mapper::Assignment& assignment) {
    return assignment.write >= std::ssize(states_);
  };
  for (const mapper::RowWrite& write : std::span(plan_.writes).subspan(results_.size())) {
    if (std::ranges::any_of(write.assignments, is_unknown)) take_states();
    results_.push_back(txn_.queue(mapper::write_statement(model_, write, states_)));
  }
}

void MappedWrite::take_states() {
  txn_.flush();
  const mapper::Column texts{.type = ColumnType::text, .cast_kind = mapper::Cast::array};
  for (const Result& result : std::span(results_).subspan(states_.size())) {
    const Datum state = result.value();
    states_.push_back(state.is_null() ? Document()
                                      : mapper::decode_whole(texts, state.bytes()).to_document());
  }
}

void MappedWrite::reporting_refusals(const std::function<void()>& action) {
  try {
    action();
  } catch (const PostgresError& error) {
    if (!is_refusal(error)) throw;
    if (const size_t probe = count_answered(answers_); probe < answers_.size())
      throw value_refusal(error, plan_.probes[probe].path);
    throw write_refusal(error, *state_, plan_, count_answered(results_));
  }
}

}  // namespace shale::storage
