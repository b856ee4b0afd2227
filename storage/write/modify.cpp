#include "storage/write/modify.hpp"

#include <algorithm>
#include <unordered_set>

#include "mapper/writing/statements.hpp"
#include "storage/read/reader.hpp"
#include "storage/read/select.hpp"
#include "storage/transaction/outcomes.hpp"
#include "storage/write/capped.hpp"
#include "storage/write/jobs.hpp"
#include "storage/write/key_holders.hpp"
#include "storage/write/replay.hpp"

namespace shale::storage {
namespace {

// Rows stay locked for as long as a batch takes.
constexpr size_t largest_batch = 1000;

// The reader appends it to a candidate, which may have a field of the same name. It has not if the
// collection became a time series only after the search.
int64_t record_id_of(DocView candidate) {
  ValueView last;
  for (const Element field : candidate) last = field.value;
  return last.is(Type::int64) ? last.as_int64() : 0;
}

void count_use_of_id(const Target& target) {
  if (target.exists() && !target.state().indexes.empty()) target.state().indexes[0].uses->add();
}

// The one _id that a filter allows in a mapped collection, if the key's columns can hold it.
Value selected_mapped_id(const CollectionState& state, const query::Selection& selection) {
  if (!state.fit->writes || !selection.hint.is_missing() || selection.filter.needs_index() ||
      selection.context->collator) {
    return {};
  }
  using Kind = query::Condition::Kind;
  const query::Condition& root = selection.filter.root();
  for (const query::Condition& test :
       root.kind == Kind::all_of ? std::span(root.children) : std::span(&root, 1)) {
    if (test.kind == Kind::equal && test.path.size() == 1 && test.path[0] == "_id" &&
        mapper::is_plain_id(*state.fit->writes, test.operand)) {
      return test.operand;
    }
  }
  return {};
}

class Modifier {
 public:
  Modifier(Target& target, WriteOptions options) : target_(target), options_(options) {}

  std::vector<ModificationResult> run(std::span<const Modification> statements) && {
    if (retryable_ != nullptr) retryable_->begin_statements(statements.size());
    keeps_documents_ = statements.size() == 1;
    while (results_.size() < statements.size() && !has_stopped()) {
      if (const Document* outcome = earlier_outcome(results_.size())) {
        const Modification& statement = statements[results_.size()];
        results_.push_back(replayed_result(statement, *outcome, retryable_->keeps_documents()));
        continue;
      }
      const std::span<const Modification> rest = statements.subspan(results_.size());
      std::vector<Job> jobs = jobs_by_id(rest);
      if (jobs.empty()) jobs = jobs_by_index_key(rest);
      if (jobs.empty()) {
        results_.push_back(search_and_run(rest[0], rest.size() == 1));
      } else {
        run_together(jobs, jobs.size() == rest.size());
      }
    }
    const auto wrote = [](const ModificationResult& result) {
      return result.modified > 0 || result.upserted;
    };
    if (std::any_of(results_.begin(), results_.end(), wrote)) {
      trim_capped(target_);
      if (needs_flush_) flush_commits(target_.op());
    }
    return std::move(results_);
  }

 private:
  bool has_stopped() const {
    return options_.ordered && !results_.empty() && results_.back().error;
  }

  const Document* earlier_outcome(size_t position) const {
    return retryable_ == nullptr ? nullptr : retryable_->outcome(position);
  }

  size_t batch_size() const {
    return std::min(largest_batch, documents_per_batch(target_.state().typical_bytes));
  }

  Flush flush(bool is_last) {
    needs_flush_ |= !is_last;
    return needs_flush_ ? Flush::later : Flush::now;
  }

  // Jobs for the leading statements that each name a different _id.
  std::vector<Job> jobs_by_id(std::span<const Modification> statements) const {
    std::vector<Job> jobs;
    if (!target_.exists()) return jobs;
    std::unordered_set<std::string> seen;
    for (const Modification& statement :
         statements.first(std::min(statements.size(), batch_size()))) {
      std::optional<std::string> idkey;
      Value mapped_id;
      if (is_mapped()) {
        mapped_id = selected_mapped_id(target_.state(), statement.selection);
        if (mapped_id.is_missing()) break;
      } else {
        idkey = selected_idkey(target_.state(), statement.selection);
        if (!idkey || (statements.size() > 1 && !seen.insert(*idkey).second)) break;
      }
      const size_t position = results_.size() + jobs.size();
      if (earlier_outcome(position) != nullptr) break;
      jobs.push_back({&statement, position, std::move(idkey), static_cast<bool>(statement.upsert)});
      jobs.back().mapped_id = std::move(mapped_id);
      jobs.back().keeps_documents = keeps_documents_;
      jobs.back().is_id_whole_filter =
          statement.selection.filter.root().kind == query::Condition::Kind::equal;
    }
    return jobs;
  }

  std::vector<Job> jobs_by_index_key(std::span<const Modification> statements) {
    std::vector<Job> jobs;
    if (!target_.exists() || is_mapped() || has_stale_prefetch_) return jobs;
    statements = statements.first(std::min(statements.size(), batch_size()));
    for (std::optional<std::string>& idkey : find_key_holders(target_, statements)) {
      has_stale_prefetch_ = earlier_outcome(results_.size() + jobs.size()) != nullptr;
      if (has_stale_prefetch_) break;
      const Modification& statement = statements[jobs.size()];
      jobs.push_back({.statement = &statement,
                      .position = results_.size() + jobs.size(),
                      .idkey = std::move(idkey),
                      .may_upsert = static_cast<bool>(statement.upsert),
                      .is_prefetched = true});
    }
    return jobs;
  }

  void run_together(std::vector<Job>& jobs, bool is_last) {
    run_jobs(target_, jobs, options_, flush(is_last));
    for (Job& job : jobs) {
      has_stale_prefetch_ |= job.is_given_up;
      if (job.is_given_up) break;
      if (!job.is_prefetched) count_use_of_id(target_);
      const bool lost_race = has_lost_upsert_race(job);
      results_.push_back(lost_race ? search_and_run(*job.statement, false) : std::move(job.result));
      // In order, the jobs after an error were not run.
      if (options_.ordered && (lost_race || results_.back().error)) break;
    }
  }

  // Two upserts on one unique key may both find nothing. The second must then update instead.
  bool has_lost_upsert_race(const Job& job) const {
    return job.upsert_collided && candidates(*job.statement, 1)->next();
  }

  ModificationResult search_and_run(const Modification& statement, bool is_last) {
    try {
      for (;;) {
        ModificationResult result =
            statement.multi ? run_on_all(statement) : run_on_first(statement, is_last);
        if (result.matched > 0 || result.error || !statement.upsert) return result;
        Job job{.statement = &statement, .position = results_.size(), .may_upsert = true};
        run_jobs(target_, {&job, 1}, options_, flush(is_last));
        if (!has_lost_upsert_race(job)) return std::move(job.result);
      }
    } catch (const Error& error) {
      if (ends_command(error)) throw;
      return {.error = error};
    }
  }

  query::StreamPtr candidates(const Modification& statement, std::optional<int64_t> limit) const {
    query::Selection selection = statement.selection;
    selection.skip = 0;
    selection.limit = limit;
    selection.record_ids = (!limit && !is_mapped()) || is_time_series();
    selection.needs = {.paths = {query::Path("_id")}};
    for (const query::SortField& field : selection.sort) selection.needs.add(field.path);
    return select(target_, std::move(selection), limit.value_or(largest_batch));
  }

  bool is_time_series() const { return target_.exists() && target_.state().time_series; }
  bool is_mapped() const { return target_.exists() && target_.state().fit; }

  Job job_for(const Modification& statement, DocView candidate) const {
    Job job{&statement, results_.size()};
    if (is_mapped()) {
      job.mapped_id = candidate["_id"];
    } else {
      job.idkey = idkey_of(candidate);
      if (!job.idkey || statement.multi) job.did = record_id_of(candidate);
    }
    return job;
  }

  // A collection that has been dropped meanwhile has no key that could match.
  std::optional<std::string> idkey_of(DocView candidate) const {
    if (is_time_series()) return std::nullopt;
    return target_.exists() ? target_.state().idkey(candidate["_id"]) : std::string();
  }

  // If another writer gets to the chosen document first, it chooses again.
  ModificationResult run_on_first(const Modification& statement, bool is_last) {
    const query::Selection& selection = statement.selection;
    while (const std::optional<Document> candidate = candidates(statement, 1)->next()) {
      Job job = job_for(statement, *candidate);
      job.keeps_documents = keeps_documents_;
      if (!selection.sort.empty()) {
        job.sort_key =
            query::sort_key(*candidate, selection.sort, selection.context->collator.get());
      }
      run_jobs(target_, {&job, 1}, options_, flush(is_last));
      if (job.result.matched > 0 || job.result.error) return std::move(job.result);
    }
    return {};
  }

  ModificationResult run_on_all(const Modification& statement) {
    if (retryable_ != nullptr) {
      fail(code::invalid_options, "Cannot use retryable writes with multi=true or limit=0");
    }
    ModificationResult total;
    const query::StreamPtr found = candidates(statement, std::nullopt);
    std::optional<Document> candidate = found->next();
    while (candidate) {
      std::vector<Job> jobs;
      do {
        jobs.push_back(job_for(statement, *candidate));
        candidate = found->next();
      } while (candidate && target_.exists() && jobs.size() < batch_size());
      run_jobs(target_, jobs, {.bypass_validation = options_.bypass_validation}, flush(false));
      for (Job& job : jobs) {
        total.matched += job.result.matched;
        total.modified += job.result.modified;
        total.error = std::move(job.result.error);
        if (total.error) return total;
      }
    }
    return total;
  }

  Target& target_;
  const WriteOptions options_;
  RetryableWrite* retryable_ = target_.op().retryable.get();
  std::vector<ModificationResult> results_;
  bool keeps_documents_ = false;
  bool needs_flush_ = false;
  // The rest then go one by one, or each might cost a whole batch.
  bool has_stale_prefetch_ = false;
};

}  // namespace

std::vector<ModificationResult> modify_documents(Target& target,
                                                 std::span<const Modification> statements,
                                                 WriteOptions options) {
  return Modifier(target, options).run(statements);
}

}  // namespace shale::storage
