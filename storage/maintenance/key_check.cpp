#include "storage/maintenance/key_check.hpp"

#include <spdlog/spdlog.h>

#include <algorithm>
#include <map>
#include <utility>

#include "mapper/assembler.hpp"
#include "storage/catalog/advisory_locks.hpp"
#include "storage/catalog/key_checks.hpp"
#include "storage/read/inspect.hpp"
#include "storage/read/reader.hpp"
#include "storage/read/walk.hpp"
#include "storage/write/change_set.hpp"

namespace shale::storage {
namespace {

constexpr std::chrono::seconds checking_time_at_start{3};

// Whether an index holds exactly the keys that its documents give, in one snapshot.
class KeyComparison {
 public:
  KeyComparison(SqlTransaction& txn, const CollectionState& state, const Index& index)
      : txn_(txn), state_(state), index_(index), tree_({&index.spec}), collector_(tree_) {}

  bool agrees() && {
    try {
      walk_collection(txn_, state_, 1, [&](const Fetch& batch) { compare(batch); });
    } catch (const Difference&) {
      return false;
    }
    if (index_.id == 0) return true;
    txn_.plan_freely();
    const Sql count = sql("SELECT count(*) FROM {}", index_.table.relation);
    return txn_.run(count, Reuse::once).value().integer() == expected_;
  }

 private:
  // Ends the walk.
  struct Difference {};

  void compare(const Fetch& batch) {
    mapper::Assembler assembler(state_.layout, batch.rows());
    mapper::ArrayParameter keys(ColumnType::bytes);
    mapper::ArrayParameter dids(ColumnType::int64);
    int64_t count = 0;
    for (size_t position = 0; position < batch.size(); ++position) {
      txn_.op().interrupt->check();
      const mapper::Row& root = batch.rows()[0].rows[position];
      const Document document = assembler.assemble(root);
      note_batch(state_, 1, document.size());
      if (index_.id == 0) {
        if (!state_.is_idkey_of(batch.extra(position, 0).bytes(), document)) throw Difference();
        continue;
      }
      for (const std::string& key : keys_for(document)) {
        keys.add_encoded(key);
        dids.add(Value(root.did));
        ++count;
      }
    }
    if (count == 0) return;
    expected_ += count;
    const Result present =
        txn_.run(sql("SELECT count(*) FROM unnest({}, {}) u (key, did) JOIN {} USING (key, did)",
                     keys.finish(), dids.finish(), index_.table.relation));
    if (present.value().integer() != count) throw Difference();
  }

  // The library that indexed a document did not refuse it.
  std::vector<std::string> keys_for(DocView document) {
    try {
      return std::move(keys_of(collector_, document).front().keys);
    } catch (const Error& error) {
      if (error.code() == code::not_implemented) throw;
      throw Difference();
    }
  }

  SqlTransaction& txn_;
  const CollectionState& state_;
  const Index& index_;
  const mapper::IndexTree tree_;
  mapper::KeyCollector collector_;
  int64_t expected_ = 0;
};

void check_one_index(OperationContext& op, const KeyCheck& check) {
  std::optional<bool> agrees;
  inspect_collection(op, check.collection, [&](SqlTransaction& txn, const CollectionState& state) {
    agrees.reset();
    const Index* index = state.find_index(check.index_id);
    if (state.id != check.collection_id || index == nullptr || !index->ready) return;
    // Another server is at this collection. If it gives up, a later round comes back to it.
    const Sql lock = sql("SELECT pg_try_advisory_xact_lock({}, {})",
                         Sql(advisory_lock::key_check_class), Sql::integer(state.id));
    if (!txn.run(lock).value().boolean()) return;
    agrees = KeyComparison(txn, state, *index).agrees();
  });
  if (!agrees) return;
  if (*agrees) return record_current(op, check);
  if (record_outdated(op, check)) spdlog::warn("{}", check.advice());
}

// A check may fail late in a long scan, so each failure doubles the pause before the next.
class CheckBackoff {
 public:
  bool is_over() const { return std::chrono::steady_clock::now() >= end_; }
  void extend() {
    pause_ = std::min(pause_ * 2, longest_pause);
    end_ = std::chrono::steady_clock::now() + pause_;
  }

 private:
  static constexpr std::chrono::seconds longest_pause{3600};

  std::chrono::seconds pause_{5};
  std::chrono::steady_clock::time_point end_;
};

}  // namespace

void check_index_keys(OperationContext& op) {
  // Of the background task's thread, which makes all the calls but the one at the start.
  thread_local std::map<std::pair<int32_t, int32_t>, CheckBackoff> backoffs;
  thread_local bool has_warned = false;
  if (!has_recorded_libraries(op)) {
    if (std::exchange(has_warned, true)) return;
    spdlog::warn(
        "a server with another ICU, libstemmer or S2 has started on this database, so the index "
        "keys that this one writes may be wrong for it; stop this server, or restart it if its "
        "libraries are the ones to keep");
    return;
  }
  has_warned = false;
  for (const KeyCheck& check : list_key_checks(op)) {
    if (check.is_outdated) continue;
    CheckBackoff& backoff = backoffs[{check.collection_id, check.index_id}];
    if (!backoff.is_over()) continue;
    try {
      check_one_index(op, check);
    } catch (const Error& error) {
      op.interrupt->check();
      backoff.extend();
      // A build without S2 cannot use such an index either, so that is no cause for a warning.
      spdlog::log(error.code() == code::not_implemented ? spdlog::level::info : spdlog::level::warn,
                  "the index {:?} of {:?} could not be checked: {:?}", check.index_name(),
                  check.collection.full_name(), error.what());
    }
  }
}

void check_index_keys_at_start(StoreContext& store) {
  OperationContext op{.store = store, .restartable = false};
  for (const KeyCheck& check : list_key_checks(op)) {
    if (check.is_outdated) spdlog::warn("{}", check.advice());
  }
  op.interrupt->set_deadline(query::Interrupt::Clock::now() + checking_time_at_start);
  try {
    check_index_keys(op);
  } catch (const Error&) {
    if (!op.interrupt->is_due()) throw;
    spdlog::info("the check of index keys goes on in the background; see listOutdatedIndexes");
  }
}

std::vector<std::string> settle_key_checks(OperationContext& op, const Namespace& name,
                                           const ValidationReport& report) {
  std::vector<std::string> advice;
  const OperationContextPtr side = internal_operation(op);
  for (const KeyCheck& check : list_key_checks(*side)) {
    if (check.collection != name) continue;
    const auto index = std::ranges::find(report.indexes, check.spec["name"].as_string(),
                                         &ValidationReport::IndexKeys::name);
    if (index == report.indexes.end()) continue;
    // An unchecked index may be one that is being built, which a validation passes over. And a
    // document that cannot be read makes every index look wrong.
    if (index->valid && check.is_outdated) record_current(*side, check);
    if (!index->valid && (check.is_outdated || report.invalid_documents == 0)) {
      advice.push_back(check.advice());
    }
  }
  return advice;
}

}  // namespace shale::storage
