#include "storage/write/insert.hpp"

#include <algorithm>

#include <atomic>
#include "storage/read/reader.hpp"
#include "storage/replication/standby_wait.hpp"
#include "storage/transaction/outcomes.hpp"
#include "storage/transaction/store_context.hpp"
#include "storage/write/apply.hpp"
#include "storage/write/capped.hpp"
#include "storage/write/checks.hpp"
#include "storage/write/duplicates.hpp"
#include "storage/write/group_commit.hpp"
#include "storage/write/jobs.hpp"
#include "storage/write/mapped/write.hpp"
#include "storage/write/rejection.hpp"
#include "storage/write/replay.hpp"

namespace shale::storage {
namespace {

constexpr size_t chunk_bytes = size_t{4} * 1024 * 1024;
constexpr size_t chunk_documents = 10'000;

// A chunk's rows take several times its bytes, so large inserts that run at once share a budget.
class ChunkBudget {
 public:
  explicit ChunkBudget(size_t documents) : is_large_(documents > GroupCommit::largest_group) {
    if (is_large_) ++large_inserts_;
  }
  ChunkBudget(const ChunkBudget&) = delete;
  ~ChunkBudget() {
    if (is_large_) --large_inserts_;
  }

  size_t bytes() const {
    return is_large_ ? std::clamp(2 * chunk_bytes / large_inserts_, chunk_bytes / 8, chunk_bytes)
                     : chunk_bytes;
  }

 private:
  static inline std::atomic<size_t> large_inserts_ = 0;
  const bool is_large_;
};

// Documents that are inserted in one transaction, less those that turn out to be refused.
class Chunk {
 public:
  Chunk(Target& target, WriteOptions options) : target_(target), options_(options) {}

  // Takes documents from `next` on, and returns where it stopped.
  size_t fill(std::span<const DocView> documents, size_t next, size_t most_bytes) {
    // A mapped document's rows take round trips of their own, so it commits by itself.
    const size_t most = target_.exists() && target_.state().fit ? 1 : chunk_documents;
    for (; next < documents.size() && bytes_ < most_bytes && entries_.size() < most; ++next) {
      try {
        if (const Document* outcome = retryable_ != nullptr ? retryable_->outcome(next) : nullptr) {
          check_replayed_insert(*outcome);
          ++replayed_;
          continue;
        }
        entries_.push_back({next, prepare_insert(documents[next], !options_.keep_empty_timestamps),
                            documents[next]});
        bytes_ += documents[next].size();
      } catch (const Error& error) {
        errors_.push_back({next, error});
        if (options_.ordered) return documents.size();
      }
    }
    return next;
  }

  void insert(Flush flush, InsertResult& result) {
    result.inserted += replayed_;
    if (!entries_.empty()) {
      insert_part(entries_, flush, result);
      note_batch(target_.state(), entries_.size(), bytes_);
    }
    refused_ = std::move(errors_);
    std::stable_sort(
        refused_.begin(), refused_.end(),
        [](const WriteError& left, const WriteError& right) { return left.index < right.index; });
    if (options_.ordered && !refused_.empty()) refused_.erase(refused_.begin() + 1, refused_.end());
    result.errors.insert(result.errors.end(), refused_.begin(), refused_.end());
  }

 private:
  struct Entry {
    size_t index;
    Document document;
    // Without an _id that Shale has made, since a mapped table makes its own keys.
    DocView as_given;
  };

  // Returns whether the documents after these may be inserted.
  bool insert_part(std::span<const Entry> part, Flush flush, InsertResult& result) {
    try {
      write_checking_keys(
          target_, [&](bool look_for_duplicates) { attempt(part, look_for_duplicates, flush); });
      result.inserted += inserted_;
    } catch (const PostgresError& error) {
      if (!is_rejection(error)) throw;
      if (const size_t half = part.size() / 2; half > 0) {
        return insert_part(part.first(half), flush, result) &&
               insert_part(part.subspan(half), flush, result);
      }
      refused_ = {{part[0].index, write_error_for(error)}};
    }
    errors_.insert(errors_.end(), refused_.begin(), refused_.end());
    return !options_.ordered || refused_.empty();
  }

  void attempt(std::span<const Entry> part, bool look_for_duplicates, Flush flush) {
    std::optional<ChangeSet> changes;
    for (;;) {
      target_.create_if_missing();
      refused_.clear();
      if (target_.state().fit) return attempt_on_mapped_tables(part, flush);
      accepted_.clear();
      for (const Entry& entry : part) accepted_.push_back(&entry);
      shred(changes);
      if (!changes->wants_growth() || std::exchange(has_grown_, true)) break;
      target_.grow(changes->new_contents(), LockWait::command);
    }

    // Even with nothing to insert, this shows that the refusals came from the current catalog.
    SqlTransaction txn(target_.op(), SqlTransaction::Mode::write);
    target_.begin_write(txn);
    if (look_for_duplicates && refuse(find_duplicates(txn, *changes))) shred(changes);
    DocBuilder outcomes;
    if (retryable_ != nullptr) {
      for (const Entry* entry : accepted_) retryable_->add_outcome(outcomes, entry->index, {});
    }
    apply_changes(target_, txn, *changes, mapper::RowSet(), flush, outcomes.finish());
    inserted_ = static_cast<int64_t>(accepted_.size());
  }

  void attempt_on_mapped_tables(std::span<const Entry> part, Flush flush) {
    if (part.size() > 1) {
      fail(code::query_plan_killed, "{} was replaced by a mapping during the insert",
           target_.name().full_name());
    }
    inserted_ = 0;
    MappedWrite write(target_);
    write.lock({});
    try {
      write.add(std::nullopt, Document::share(part[0].as_given, nullptr));
      DocBuilder outcomes;
      if (retryable_ != nullptr) retryable_->add_outcome(outcomes, part[0].index, {});
      write.commit(flush, outcomes.finish());
      inserted_ = 1;
    } catch (const Error& error) {
      if (ends_command(error)) throw;
      refused_.push_back({part[0].index, error});
    }
  }

  void shred(std::optional<ChangeSet>& changes) {
    changes.emplace(target_.shared_state());
    std::vector<WriteError> errors;
    for (size_t position = 0; position < accepted_.size(); ++position) {
      const Document& document = accepted_[position]->document;
      try {
        if (!options_.bypass_validation) check_valid(target_.state(), nullptr, document);
        changes->add(std::nullopt, document);
      } catch (const Error& error) {
        errors.push_back({position, error});
        if (options_.ordered) break;
      }
    }
    refuse(errors);
  }

  // `errors` are by position among the accepted entries. Returns whether there are any.
  bool refuse(const std::vector<WriteError>& errors) {
    for (const auto& [position, error] : errors) {
      refused_.push_back({std::exchange(accepted_[position], nullptr)->index, error});
    }
    if (options_.ordered && !errors.empty()) accepted_.resize(errors[0].index);
    std::erase(accepted_, nullptr);
    return !errors.empty();
  }

  Target& target_;
  const WriteOptions options_;
  const RetryableWrite* retryable_ = target_.op().retryable.get();
  int64_t replayed_ = 0;  // inserted by an earlier try
  std::vector<Entry> entries_;
  size_t bytes_ = 0;
  std::vector<WriteError> errors_;
  bool has_grown_ = false;
  // Of the latest attempt.
  std::vector<const Entry*> accepted_;
  std::vector<WriteError> refused_;
  int64_t inserted_ = 0;
};

InsertResult insert_chunks(Target& target, std::span<const DocView> documents,
                           WriteOptions options) {
  if (const auto& retryable = target.op().retryable) retryable->begin_statements(documents.size());
  InsertResult result;
  const ChunkBudget budget(documents.size());
  bool needs_flush = false;
  for (size_t next = 0; next < documents.size() && (!options.ordered || result.errors.empty());) {
    Chunk chunk(target, options);
    next = chunk.fill(documents, next, budget.bytes());
    needs_flush |= next < documents.size();
    chunk.insert(needs_flush ? Flush::later : Flush::now, result);
    trim_capped(target);
  }
  if (needs_flush) flush_commits(target.op());
  return result;
}

// Whether the insert is like any other, and small enough that a group of them is one chunk.
bool may_join_group(const Target& target, std::span<const DocView> documents,
                    WriteOptions options) {
  const OperationContext& op = target.op();
  return documents.size() == 1 && documents[0].size() <= chunk_bytes / GroupCommit::largest_group &&
         !options.bypass_validation && !options.keep_empty_timestamps && !op.transaction &&
         !op.retryable && !op.has_met_lock && StandbyWaitLimit::current() == nullptr &&
         op.interrupt->deadline() == query::Interrupt::Clock::time_point::max() &&
         target.exists() && !target.state().info.is_capped() && !target.state().fit;
}

}  // namespace

InsertResult insert_documents(Target& target, std::span<const DocView> documents,
                              WriteOptions options) {
  OperationContext& op = target.op();
  if (GroupCommit* group_commit = op.store.find<GroupCommit>();
      group_commit != nullptr && may_join_group(target, documents, options)) {
    const auto insert = [&](std::span<const DocView> group) {
      return insert_chunks(target, group, {.ordered = false});
    };
    if (auto result = group_commit->join(target.shared_state(), op.durable, documents[0], insert)) {
      if (result->inserted > 0) {
        op.restartable = false;
        op.commits = OperationContext::Commits::confirmed;
      }
      return std::move(*result);
    }
  }
  return insert_chunks(target, documents, options);
}

}  // namespace shale::storage
