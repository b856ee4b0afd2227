#pragma once

// The insert, update or delete of one document of a writable mapping, as one transaction. To the
// loops in storage/write/ it is what LockedDocuments, ChangeSet and apply_changes() are for
// shredded documents.

#include <optional>

#include "mapper/writing/plan.hpp"
#include "storage/write/apply.hpp"

namespace shale::storage {

// Used within Target::attempt(). What the tables refuse is thrown as a plain Error, after which the
// transaction is over. A PostgresError is no verdict on the document.
class MappedWrite {
 public:
  explicit MappedWrite(Target& target);

  const CollectionState& state() const { return *state_; }

  // Comes first, and checks that the tables are as the model has them. Locks and reads the document
  // with this _id, unless that is missing. Null if there is none. See locked.hpp.
  const StoredDocument* lock(ValueView id);

  // As ChangeSet::add(), once at most. Throws, and adds nothing, at what the tables cannot store.
  void add(const std::optional<StoredDocument>& before, const std::optional<Document>& after,
           Change::Cause cause = Change::Cause::command, DocView operators = {});
  bool has_changes() const { return !plan_.writes.empty(); }

  // Writes the rows, and gives the document with what defaults and triggers have made of it.
  Document read_back();
  // Writes them unless that is done, and commits. `outcomes` is as for apply_changes().
  void commit(Flush flush, const Document& outcomes);

 private:
  void run_probes();
  void queue_writes();
  void take_states();
  // Runs `action`, and turns the error of a statement that the tables refuse into the document's.
  void reporting_refusals(const std::function<void()>& action);

  Target& target_;
  const StatePtr state_;
  const mapper::WriteModel& model_;
  SqlTransaction txn_;
  // With its hidden fields, and without.
  Document locked_;
  StoredDocument stored_{};
  mapper::WritePlan plan_;
  // By probe and by write, as far as they have been queued.
  std::vector<Result> answers_;
  std::vector<Result> results_;
  std::vector<Document> states_;
};

}  // namespace shale::storage
