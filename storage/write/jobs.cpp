#include "storage/write/jobs.hpp"

#include <algorithm>

#include "storage/cache/versions.hpp"
#include "storage/transaction/outcomes.hpp"
#include "storage/transaction/user_transaction.hpp"
#include "storage/write/cached.hpp"
#include "storage/write/checks.hpp"
#include "storage/write/duplicates.hpp"
#include "storage/write/in_place.hpp"
#include "storage/write/locked.hpp"
#include "storage/write/mapped/in_place.hpp"
#include "storage/write/mapped/write.hpp"
#include "storage/write/rejection.hpp"
#include "storage/write/replay.hpp"

namespace shale::storage {
namespace {

void forget_result(Job& job) {
  job.result = {};
  job.is_given_up = false;
}

bool makes_multikey(const ChangeSet& changes) {
  const std::set<Mark> marks = changes.marks();
  return std::any_of(marks.begin(), marks.end(),
                     [](const Mark& mark) { return mark.kind == Mark::Kind::multikey; });
}

// The one loop of all updates and deletes. An attempt gets the documents, decides in memory what
// becomes of each, and writes the difference. A single job first tries to do without the round trip
// that locks and reads: from the cached document, on condition that its version holds, or else in
// place. Each of those is tried once, so that under contention the loop ends with the locks.
class JobBatch {
 public:
  JobBatch(Target& target, std::span<Job> jobs, WriteOptions options, Flush flush)
      : target_(target),
        jobs_(jobs),
        options_(options),
        flush_(flush),
        may_skip_read_(jobs.size() == 1 && (jobs[0].idkey || !jobs[0].mapped_id.is_missing())) {}

  // Nothing but `done` has written anything.
  struct Outcome {
    enum Kind { done, again, split } kind;
    // How many of the jobs to run at a time instead.
    size_t part_size = 0;
  };

  // It is never `again`.
  Outcome run() {
    Outcome outcome{Outcome::again};
    try {
      write_checking_keys(target_, [&](bool look_for_duplicates) {
        while (outcome.kind == Outcome::again) outcome = attempt(look_for_duplicates);
      });
    } catch (const PostgresError& error) {
      if (!is_rejection(error)) throw;
      if (jobs_.size() > 1) return {Outcome::split, (jobs_.size() + 1) / 2};
      jobs_[0].result = {.error = write_error_for(error)};
      outcome = {Outcome::done};
    }
    for (Job& job : jobs_) {
      if (job.keeps_documents) continue;
      job.result.before.reset();
      if (!job.result.upserted) job.result.after.reset();
    }
    return outcome;
  }

 private:
  Outcome attempt(bool look_for_duplicates) {
    for (Job& job : jobs_) forget_result(job);
    if (!target_.exists() && !create_for_upsert()) return {Outcome::done};
    const StatePtr state = target_.shared_state();
    if (state->fit) return attempt_on_mapped_tables();
    if (!std::exchange(may_skip_read_, false) || !jobs_[0].idkey)
      return attempt_with_locks(state, look_for_duplicates);

    std::optional<CachedDocument> cached;
    if (!look_for_duplicates)
      cached = UnlockedDocument::find(target_.op(), *state, *jobs_[0].idkey);
    if ((!cached || cached->content.size() > most_bytes_to_shred) && try_in_place(*state))
      return {Outcome::done};
    return {cached && try_from_cache(state, std::move(*cached)) ? Outcome::done : Outcome::again};
  }

  bool try_in_place(const CollectionState& state) {
    Job& job = jobs_[0];
    if (!job.is_id_whole_filter) return false;
    job.result = {.matched = 1, .modified = 1};
    const std::optional<int64_t> count =
        modify_in_place(target_, *job.statement, *job.idkey, flush_, outcomes());
    job.result = {.matched = count.value_or(0), .modified = count.value_or(0)};
    if (count) forget_cached(target_.op(), state, *job.idkey);
    return count.has_value();
  }

  // Only a change is checked against the version. Any other verdict needs the current document.
  bool try_from_cache(const StatePtr& state, CachedDocument entry) {
    const UnlockedDocument cached(*state, std::move(entry));
    if (!cached.has_stored_rows()) return false;
    ChangeSet changes(state);
    decide(jobs_[0], &cached.document(), changes);
    if (changes.changes().empty() || !changes.changes()[0].before || changes.wants_growth() ||
        (jobs_[0].is_prefetched && makes_multikey(changes))) {
      return false;
    }

    DocumentCache& cache = *cache_for(target_.op(), *state);
    const size_t bytes = cached.document().content.size();
    try {
      SqlTransaction txn(target_.op(), SqlTransaction::Mode::write);
      target_.begin_write(txn);
      apply_changes(target_, txn, changes, cached.rows(), flush_, outcomes());
    } catch (const PostgresError& error) {
      if (error.cause() != PostgresError::Cause::outdated_document) throw;
      cache.note_conditional_write(cache_scope(*state), false, bytes);
      forget_cached(target_.op(), *state, *jobs_[0].idkey);
      return false;
    }
    cache.note_conditional_write(cache_scope(*state), true, bytes);
    return true;
  }

  Outcome attempt_with_locks(const StatePtr& state, bool look_for_duplicates) {
    SqlTransaction txn(target_.op(), SqlTransaction::Mode::write);
    target_.begin_write(txn);
    std::optional<LockedDocuments> locked;
    lock(txn, *state, locked);
    if (locked && locked->is_cut_short() && jobs_.size() > 1) {
      return {Outcome::split, std::clamp<size_t>(locked->all().size(), 1, jobs_.size() / 2)};
    }
    if (locked && locked->has_missed_some()) return {Outcome::again};

    ChangeSet changes(state);
    if (const size_t fitting = decide_all(locked ? &*locked : nullptr, changes); fitting > 0) {
      return {Outcome::split, fitting};
    }
    // With an array, a document could keep its key and yet gain that of a later job.
    if (jobs_[0].is_prefetched && makes_multikey(changes)) {
      jobs_[0].is_given_up = true;
      return {Outcome::done};
    }
    if (changes.wants_growth() && growths_++ < max_growths) {
      txn.roll_back();  // its own locks would keep the tables from being altered
      target_.grow(changes.new_contents(), LockWait::command);
      return {Outcome::again};
    }

    std::vector<WriteError> duplicates;
    if (look_for_duplicates) duplicates = find_duplicates(txn, changes);
    if (jobs_.size() > 1 && (!duplicates.empty() || changes.passes_unique_keys()))
      return {Outcome::split, 1};
    if (duplicates.empty()) {
      apply_changes(target_, txn, changes, locked ? locked->rows() : no_rows_, flush_, outcomes());
    } else {
      jobs_[0].upsert_collided = jobs_[0].result.upserted;
      jobs_[0].result = {.error = duplicates[0].error};
    }
    return {Outcome::done};
  }

  // Documents of a mapping may share rows, and a trigger on one's rows may change another's. So
  // each is read only after the one before it has been written.
  Outcome attempt_on_mapped_tables() {
    if (jobs_.size() > 1) return {Outcome::split, 1};
    target_.require_collection();
    Job& job = jobs_[0];
    if (std::exchange(may_skip_read_, false) && job.is_id_whole_filter) {
      job.result = {.matched = 1, .modified = 1};
      if (update_mapped_in_place(target_, *job.statement, job.mapped_id, flush_, outcomes()))
        return {Outcome::done};
      job.result = {};
    }

    MappedWrite write(target_);
    const StoredDocument* stored = nullptr;
    if (!guarded(job, [&] { stored = write.lock(job.mapped_id); })) return {Outcome::done};
    if (decide(job, stored, write) && !write.has_changes()) {
      // The update may have given values that the columns already hold in another form.
      job.result.modified = 0;
      if (job.result.after) job.result.after = job.result.before;
    }
    const bool upserts = job.result.upserted;
    const bool is_written = guarded(job, [&] {
      if (job.result.after && write.has_changes() && (upserts || !job.statement->only_counts))
        job.result.after = write.read_back();
      write.commit(flush_, outcomes());
    });
    if (is_written || !upserts || job.result.error->code() != code::duplicate_key)
      return {Outcome::done};
    job.upsert_collided = !target_.op().transaction;
    // A transaction has found no row with this _id, so that row is newer than its snapshot.
    const ValueView key = job.result.error->details()["keyPattern"];
    if (target_.op().transaction && stored == nullptr && !job.mapped_id.is_missing() &&
        key.is_object() && key.as_document().contains("_id")) {
      fail_with_write_conflict();
    }
    return {Outcome::done};
  }

  // It locks nothing if all the jobs are upserts whose search found no document.
  void lock(SqlTransaction& txn, const CollectionState& state,
            std::optional<LockedDocuments>& locked) const {
    std::vector<std::string> idkeys;
    std::vector<int64_t> dids;
    for (const Job& job : jobs_) {
      if (job.idkey) idkeys.push_back(*job.idkey);
      if (!job.idkey && job.did) dids.push_back(*job.did);
    }
    if (!idkeys.empty()) lock_by_idkeys(txn, state, idkeys, locked);
    if (!dids.empty())
      locked.emplace(txn, state, has_did_in(state, dids), LockedDocuments::Bounded::yes);
  }

  Document outcomes() const {
    const RetryableWrite* retryable = target_.op().retryable.get();
    if (retryable == nullptr) return {};
    DocBuilder step;
    for (const Job& job : jobs_) {
      if (job.result.modified == 0 && !job.result.upserted) continue;
      retryable->add_outcome(step, job.position,
                             outcome_of(*job.statement, job.result, retryable->keeps_documents()));
    }
    return step.finish();
  }

  // An upsert that cannot even make its document creates no collection.
  bool create_for_upsert() {
    for (Job& job : jobs_) {
      if (!job.may_upsert) continue;
      if (guarded(job, [&] { prepare_insert(job.statement->upsert(), false); })) {
        target_.create_if_missing();
        return true;
      }
      if (options_.ordered) break;
    }
    return false;
  }

  // Returns whether `action` succeeded. If not, its error is the job's.
  static bool guarded(Job& job, const std::function<void()>& action) {
    try {
      action();
      return true;
    } catch (const Error& error) {
      if (ends_command(error)) throw;
      job.result = {.error = error};
      return false;
    }
  }

  // Returns 0, or else how many jobs it took to pass max_bytes.
  size_t decide_all(const LockedDocuments* locked, ChangeSet& changes) const {
    size_t bytes = 0;
    for (size_t next = 0; next < jobs_.size(); ++next) {
      if (bytes > max_bytes) return next;
      Job& job = jobs_[next];
      const StoredDocument* stored = job.idkey ? locked->find(*job.idkey) : nullptr;
      if (!job.idkey && job.did) stored = locked->find(*job.did);
      if ((!decide(job, stored, changes) && options_.ordered) || job.is_given_up) break;
      if (job.result.after) bytes += job.result.after->size();
    }
    return 0;
  }

  // `Changes` is a ChangeSet or a MappedWrite.
  template <typename Changes>
  bool decide(Job& job, const StoredDocument* stored, Changes& changes) const {
    return guarded(job, [&] {
      if (stored != nullptr && is_still_chosen(job, *stored)) {
        change(job, *stored, changes);
      } else if (job.is_prefetched && job.idkey) {
        job.is_given_up = true;
      } else if (job.may_upsert) {
        upsert(job, changes);
      }
    });
  }

  static bool is_still_chosen(const Job& job, const StoredDocument& stored) {
    if (job.did && *job.did != stored.root->did) return false;
    const DocView document = stored.content;
    const query::Selection& selection = job.statement->selection;
    if (!selection.filter.matches(document)) return false;
    return !job.sort_key ||
           *job.sort_key == query::sort_key(query::annotated(document, selection), selection.sort,
                                            selection.context->collator.get());
  }

  static bool gives_up_on(Job& job, DocView content) {
    job.is_given_up = job.is_prefetched && !job.statement->selection.filter.matches(content);
    return job.is_given_up;
  }

  template <typename Changes>
  void change(Job& job, const StoredDocument& stored, Changes& changes) const {
    job.result = {.matched = 1, .before = stored.content};
    if (job.statement->update) {
      const Document& after = job.result.after.emplace(job.statement->update(stored.content));
      if (after.bytes() == stored.content.bytes() || gives_up_on(job, after)) return;
      check_updated(after);
      if (!options_.bypass_validation) check_valid(changes.state(), &stored.content, after);
    } else if (job.statement->check) {
      job.statement->check(stored.content);
    }
    changes.add(stored, job.result.after,
                job.statement->replaces ? Change::Cause::replacement : Change::Cause::command,
                job.statement->operators);
    job.result.modified = 1;
  }

  template <typename Changes>
  void upsert(Job& job, Changes& changes) const {
    const Document made = job.statement->upsert();
    const Document document(static_cast<DocView>(prepare_insert(made, false)));
    if (gives_up_on(job, document)) return;
    if (!options_.bypass_validation) check_valid(changes.state(), nullptr, document);
    // A mapped table makes its own keys.
    changes.add(std::nullopt, changes.state().fit ? made : document);
    job.result = {.upserted = true, .after = document};
  }

  static constexpr int max_growths = 2;
  // Shredding a larger document twice costs more than a write in place and a later miss.
  static constexpr size_t most_bytes_to_shred = size_t{32} * 1024;
  // Of new contents. The sizes of the stored documents, which set a batch's, say nothing of theirs.
  static constexpr size_t max_bytes = size_t{16} * 1024 * 1024;

  Target& target_;
  const std::span<Job> jobs_;
  const WriteOptions options_;
  const Flush flush_;
  const mapper::RowSet no_rows_;
  int growths_ = 0;
  bool may_skip_read_;
};

}  // namespace

bool ends_command(const Error& error) {
  constexpr ErrorCode fatal[] = {code::max_time_ms_expired,     code::interrupted,
                                 code::interrupted_at_shutdown, code::write_conflict,
                                 code::no_such_transaction,     code::host_unreachable};
  return dynamic_cast<const PostgresError*>(&error) != nullptr ||
         std::find(std::begin(fatal), std::end(fatal), error.code()) != std::end(fatal);
}

void run_jobs(Target& target, std::span<Job> jobs, WriteOptions options, Flush flush) {
  const auto [kind, part_size] = JobBatch(target, jobs, options, flush).run();
  if (kind == JobBatch::Outcome::done) return;
  for (Job& job : jobs) forget_result(job);
  const auto stops = [&](const Job& job) {
    return job.is_given_up || (options.ordered && job.result.error);
  };
  while (!jobs.empty()) {
    const std::span<Job> part = jobs.first(std::min(part_size, jobs.size()));
    run_jobs(target, part, options, Flush::later);
    if (std::any_of(part.begin(), part.end(), stops)) break;
    jobs = jobs.subspan(part.size());
  }
  if (flush == Flush::now) flush_commits(target.op());
}

}  // namespace shale::storage
