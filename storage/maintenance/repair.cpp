#include "storage/maintenance/repair.hpp"

#include <chrono>
#include <memory>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "mapper/assembler.hpp"
#include "mapper/recovery.hpp"
#include "mapper/row_diff.hpp"
#include "storage/catalog/kept_counts.hpp"
#include "storage/catalog/locks.hpp"
#include "storage/catalog/records.hpp"
#include "storage/maintenance/repair_keys.hpp"
#include "storage/maintenance/repair_links.hpp"
#include "storage/read/reader.hpp"
#include "storage/read/walk.hpp"
#include "storage/transaction/row_writer.hpp"
#include "storage/write/apply.hpp"
#include "storage/write/checks.hpp"

namespace shale::storage {
namespace {

using Fix = RepairReport::Fix;

constexpr ErrorCode background_operation_in_progress{12587,
                                                     "BackgroundOperationInProgressForNamespace"};

// Each document is assembled and shredded again, and its rows are changed where they differ.
class Repair {
 public:
  Repair(SqlTransaction& txn, StatePtr state, RepairReport& report)
      : txn_(txn), state_(std::move(state)), report_(report), keys_(txn, *state_, marks_, report) {}

  void run() {
    walk_collection(txn_, *state_, 1, [&](const Fetch& batch) { repair_batch(batch); });
    keys_.finish();
    record_marks(txn_, state_->id, marks_);
    report_.added_marks = std::ssize(marks_);
    txn_.queue(sql("UPDATE shale.capped SET documents = {}, bytes = {} WHERE collection_id = {}",
                   Sql::bigint(volume_.documents), Sql::bigint(volume_.bytes),
                   Sql::integer(state_->id)));
    stop_keeping_count(txn_, *state_);
    // SQL may have inserted a document with a did that is yet to be drawn.
    const Sql sequence = did_sequence(state_->id);
    txn_.queue(sql("SELECT setval('{}', {}) FROM {} WHERE last_value <= {}", sequence,
                   Sql::bigint(last_did_), sequence, Sql::bigint(last_did_)),
               Reuse::once);
  }

 private:
  void repair_batch(const Fetch& batch) {
    const mapper::RowSet& stored = batch.rows();

    ChangeSet changes(state_);
    std::vector<std::pair<int64_t, int32_t>> sizes;
    std::vector<std::pair<int64_t, Document>> documents;
    for (size_t position = 0; position < batch.size(); ++position) {
      const mapper::Row& root = stored[0].rows[position];
      const int64_t stored_size = batch.extra(position, 1).integer();
      last_did_ = root.did;
      ++volume_.documents;
      std::optional<Document> document;
      try {
        document = document_of(stored, root);
        check_storable(*document);
        keys_.check(root.did, *document, batch.extra(position, 0).bytes());
      } catch (const PostgresError&) {
        throw;
      } catch (const Error& error) {
        report_.give_up(root.did, error.what());
        if (document) report_.identify(root.did, *document);
        keys_.keep(root.did);
        volume_.bytes += stored_size;
        continue;
      }
      note_batch(*state_, 1, document->size());
      const auto size = static_cast<int32_t>(document->size());
      volume_.bytes += size;
      // An update in place leaves the size too large, which is no fault.
      if (size != stored_size) sizes.emplace_back(root.did, size);
      if (size > stored_size) report_.note(root.did, Fix::size);
      if (const Mark large{Mark::Kind::large_document};
          size > mapper::small_document_bytes && !state_->layout.is_settled(large)) {
        marks_.insert(large);
      }
      if (!report_.has_given_up(root.did)) {
        changes.add(StoredDocument{&root, *document}, *document, Change::Cause::maintenance);
      }
      documents.emplace_back(root.did, std::move(*document));
    }
    mapper::RowDiff diff(state_->layout, stored, changes.new_rows());
    for (const mapper::Row& wanted : changes.new_rows()[0].rows) {
      const mapper::Row& root = *changes.changes()[wanted.did].before->root;
      if (diff.add(root, wanted)) report_.note(root.did, Fix::rows);
    }
    for (const auto& [did, document] : documents) report_.identify(did, document);
    write_changes(txn_, changes, stored);
    marks_.merge(changes.marks());
    write_sizes(sizes);
    keys_.remove_wrong_keys();
  }

  // Without a document that has all the rows' values, it is the one that readers see. Writing that
  // back would lose the other values.
  Document document_of(const mapper::RowSet& rows, const mapper::Row& root) {
    if (!report_.has_given_up(root.did)) {
      if (auto whole = mapper::recover_document(state_->layout, rows, root))
        return std::move(*whole);
      report_.give_up(root.did, "its rows have several values for one field or array element");
    }
    return mapper::Assembler(state_->layout, rows).assemble(root);
  }

  void check_storable(DocView document) const {
    check_updated(document);
    if (state_->time_series) {
      state_->new_idkey(document);
    } else if (!document.contains("_id") || document["_id"].is_array()) {
      fail(code::bad_value, "it has no _id, or an array for one");
    }
  }

  void write_sizes(const std::vector<std::pair<int64_t, int32_t>>& sizes) {
    IntegerDatum<int64_t> did;
    IntegerDatum<int32_t> size;
    update_rows(txn_,
                {Sql::name(state_->layout.root().relation),
                 {{"did", ColumnType::int64}, {"size", ColumnType::int32}},
                 sizes.size(),
                 [&](size_t row, std::span<Datum> values) {
                   values[0] = did(sizes[row].first);
                   values[1] = size(sizes[row].second);
                 }},
                1);
  }

  SqlTransaction& txn_;
  const StatePtr state_;

  RepairReport& report_;
  std::set<Mark> marks_;
  KeyRepair keys_;
  Volume volume_;
  int64_t last_did_ = 0;
};

}  // namespace

RepairReport repair_collection(OperationContext& op, const Namespace& name) {
  RepairReport report;
  change_collection(op, name, [&](SqlTransaction& txn, const CollectionState& state) {
    if (state.info.is_view_or_mapped()) fail_not_found(name);
    if (state.usable_indexes.size() < state.indexes.size()) {
      // The keys that its scan has loaded may be of what the rows held before.
      fail(background_operation_in_progress,
           "cannot repair {} while an index is being built. Wait for the build, or drop that index",
           name.full_name());
    }
    report = {};
    txn.set_lock_timeout(std::chrono::milliseconds(Connection::lock_timeout_ms));
    txn.plan_freely();
    repair_links(txn, state.layout, report);
    Repair(txn, std::make_shared<CollectionState>(static_cast<const CatalogRecord&>(state)), report)
        .run();
  });
  return report;
}

}  // namespace shale::storage
