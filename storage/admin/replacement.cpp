#include "storage/admin/replacement.hpp"

#include <algorithm>
#include <chrono>
#include <functional>
#include <memory>
#include <set>
#include <span>
#include <string>
#include <thread>
#include <utility>
#include <vector>

#include "document/assert.hpp"
#include "mapper/assembler.hpp"
#include "mapper/placement/policy.hpp"
#include "storage/catalog/catalog.hpp"
#include "storage/catalog/kept_counts.hpp"
#include "storage/catalog/key_checks.hpp"
#include "storage/catalog/locks.hpp"
#include "storage/catalog/records.hpp"
#include "storage/changes/events.hpp"
#include "storage/indexes/build.hpp"
#include "storage/indexes/search_tables.hpp"
#include "storage/read/reader.hpp"
#include "storage/read/walk.hpp"
#include "storage/schema/attachments.hpp"
#include "storage/schema/removal.hpp"
#include "storage/sharding/global_index.hpp"
#include "storage/sharding/shards.hpp"
#include "storage/transaction/lock_queue.hpp"
#include "storage/transaction/store_context.hpp"
#include "storage/write/apply.hpp"
#include "storage/write/rejection.hpp"

namespace shale::storage {
namespace {

bool has_tables(const StatePtr& state) {
  return state && state->is_listed() && !state->info.is_view_or_mapped();
}

std::vector<Document> documents_in(const CollectionState& state, const Fetch& batch) {
  mapper::Assembler assembler(state.layout, batch.rows());
  std::vector<Document> documents;
  size_t bytes = 0;
  for (const mapper::Row& root : batch.rows()[0].rows) {
    bytes += documents.emplace_back(assembler.assemble(root)).size();
  }
  note_batch(state, documents.size(), bytes);
  return documents;
}

int64_t overflow_bytes(const mapper::RowSet& rows) {
  size_t bytes = 0;
  for (int node = 0; std::cmp_less(node, rows.node_count()); ++node) {
    for (const mapper::Row& row : rows[node].rows) bytes += row.overflow.size();
  }
  return static_cast<int64_t>(bytes);
}

// The writers of both collections are locked out, and so is growth, by the locks on their catalog
// rows. So each statement sees the same documents in the source, although it has a snapshot of its
// own.
class Replacement {
 public:
  Replacement(SqlTransaction& txn, const CollectionState& source, const CollectionState& target)
      : txn_(txn), source_(source), target_(target) {
    SHALE_ASSERT(source.id != target.id);
  }

  void run(SourceAttachments attachments) {
    if (source_.info.is_capped()) refuse_sharded(target_, "capped");
    if (attachments == SourceAttachments::refused) refuse_source_attachments();
    refuse_search_builds();
    probe_source_locks();
    txn_.set_lock_timeout(std::chrono::milliseconds(Connection::lock_timeout_ms));
    take_over_definition();
    const StatePtr replaced = take_over_indexes();
    delete_documents();
    copy_documents(replaced);
    forget_key_checks(txn_, target_.id);
    // No part of a search index is kept, and making a graph at once is faster than row by row.
    for (const Index& index : replaced->indexes) add_hnsw(txn_, index.id, index.spec);
    // Readers wait from here on, if they read something that is dropped.
    retry_from_savepoint([&](int attempt) {
      for (const Index* index : unwanted_indexes_) remove_index(txn_, target_, *index);
      if (attachments == SourceAttachments::refused) {
        lock_all_tables(txn_, source_, 1);
        refuse_source_attachments();
      }
      remove_collection(txn_, source_, attempt);
    });
    if (source_.is_logged || target_.is_logged) {
      log_rename(txn_, source_, target_.info.name, &target_);
    }
  }

 private:
  // The source will be dropped. While a SQL transaction is in the way of that, each attempt must
  // end before the copy, for which the target's writers would wait in vain.
  void probe_source_locks() {
    txn_.queue("SAVEPOINT probe", Reuse::once);
    lock_all_tables(txn_, source_, 0);
    txn_.run("ROLLBACK TO probe", Reuse::once);
  }

  // Only ready indexes are taken over, and a search of a missing one would report no error.
  void refuse_search_builds() const {
    for (const Index& index : source_.indexes) {
      if (index.ready || !index.spec.search) continue;
      fail(code::illegal_operation,
           "cannot rename {} over {} while its search index is being built",
           source_.info.name.full_name(), target_.info.name.full_name());
    }
  }

  void refuse_source_attachments() {
    const std::vector<std::string> attached = list_attachments(txn_, source_);
    if (attached.empty()) return;
    fail(code::illegal_operation,
         "cannot rename {0} over {1}: the tables of only one can stay, and SQL users have attached "
         "objects to both. {0} has: {2}. {1} has: {3}. Remove those of one, or drop {1} first",
         source_.info.name.full_name(), target_.info.name.full_name(),
         describe_attachments(attached), describe_attachments(list_dependents(txn_, target_)));
  }

  // Marks describe the documents, so they go with them. Whoever still sees the old documents has a
  // snapshot with the old version and the old marks.
  void take_over_definition() {
    const Sql id = Sql::integer(target_.id);
    // The layout goes with the tables.
    const Document options = in_layout(source_.info.options, target_.info.layout());
    const bool keeps_uuid = source_.info.name.database == target_.info.name.database;
    txn_.queue(
        sql("UPDATE shale.collections t SET uuid = {}, options = {},"
            " expires = c.expires, index_filters = c.index_filters"
            " FROM shale.collections c WHERE {} AND t.id = {}",
            keeps_uuid ? Sql("c.uuid") : Sql("gen_random_uuid()"), Sql::bytea(options.bytes()),
            has_id(source_.id), id));
    bump_version(txn_, target_.id, Invalidates::transactions);
    txn_.queue(sql("DELETE FROM shale.marks WHERE collection_id = {} AND kind <> {}", id,
                   mark_kind(Mark::Kind::committed)));
    // The tables have grown under the target's old pins.
    if (!source_.info.options["pins"].identical(target_.info.options["pins"])) {
      record_marks(txn_, target_.id, {{Mark::Kind::repin}});
    }
    stop_keeping_count(txn_, target_);
    txn_.queue(sql("DELETE FROM shale.capped WHERE collection_id = {}", id));
    if (source_.info.is_capped()) txn_.queue(sql("INSERT INTO shale.capped VALUES ({}, 0, 0)", id));
  }

  // An index that both have keeps its key table and its B-trees. Returns the target as it will be.
  StatePtr take_over_indexes() {
    std::set<int32_t> kept;
    for (const Index* wanted : std::span(source_.usable_indexes).subspan(1)) {
      const Index* own = target_.find_index(wanted->spec.name);
      const bool is_same = own != nullptr && own->id != 0 && own->ready &&
                           own->spec.spec.bytes() == wanted->spec.spec.bytes();
      const int32_t id = is_same ? own->id : add_index(txn_, target_, wanted->spec);
      if (!is_same) mark_index_ready(txn_, id);
      kept.insert(id);
    }
    for (const Index& index : std::span(target_.indexes).subspan(1)) {
      if (!kept.contains(index.id)) unwanted_indexes_.push_back(&index);
    }
    CatalogRecord record = *load_state(txn_, has_id(target_.id));
    std::erase_if(record.stored_indexes,
                  [&](const auto& index) { return !kept.contains(index.id); });
    return std::make_shared<CollectionState>(std::move(record));
  }

  void delete_documents() {
    for (const Node& node : target_.layout.nodes()) {
      txn_.queue(sql("DELETE FROM {}", Sql::name(node.relation)), Reuse::once);
    }
    for (const Index& index : target_.indexes) {
      // An unwanted table is dropped later. Until then the build of its graph may hold its lock.
      if (index.id != 0 && std::ranges::count(unwanted_indexes_, &index) == 0) {
        txn_.queue(sql("DELETE FROM {}", index.table.relation), Reuse::once);
      }
      if (has_global_index(target_, index)) remove_global_keys(txn_, target_, index);
    }
    txn_.flush();
  }

  void copy_documents(const StatePtr& replaced) {
    std::set<Mark> marks;
    try {
      walk_collection(txn_, source_, 1, [&](const Fetch& batch) {
        ChangeSet changes(replaced);
        for (Document& document : documents_in(source_, batch)) {
          changes.add(std::nullopt, std::move(document));
        }
        write_changes(txn_, changes, mapper::RowSet());
        txn_.flush();
        marks.merge(changes.marks());
      });
    } catch (const PostgresError& error) {
      throw write_error_for(error);
    }
    record_marks(txn_, target_.id, marks);
  }

  // Runs a step whose locks are only tried briefly, without losing the copy to each miss. In the
  // end it gives up, because whoever holds those locks may be waiting for this transaction's.
  void retry_from_savepoint(const std::function<void(int attempt)>& step) {
    constexpr int most_attempts = 20;
    txn_.run("SAVEPOINT step", Reuse::once);
    for (int attempt = 0;; ++attempt) {
      try {
        step(attempt);
        return txn_.flush();
      } catch (const PostgresError& error) {
        if (error.cause() != PostgresError::Cause::lock_timeout || attempt == most_attempts) throw;
      }
      txn_.run("ROLLBACK TO step", Reuse::once);
      std::this_thread::sleep_for(brief_wait * 2);
    }
  }

  SqlTransaction& txn_;
  const CollectionState& source_;
  const CollectionState& target_;
  std::vector<const Index*> unwanted_indexes_;
};

}  // namespace

bool make_room_for(OperationContext& op, const Namespace& from, const Namespace& to) {
  Target source(internal_operation(op), from);
  Target target(internal_operation(op), to);
  for (Target* one : {&source, &target}) {
    if (!has_tables(op.store.get<Catalog>().reload(op, one->name()))) return true;
    one->refresh();
  }
  int64_t added_overflow = 0;
  bool is_cut_short = false;
  // Each batch is read in a transaction of its own, as growing needs a connection too.
  for (int64_t last = 0;;) {
    std::vector<Document> documents;
    source.attempt([&] {
      if (!source.exists()) return;
      SqlTransaction txn(source.op(), SqlTransaction::Mode::read);
      begin_read(txn, source.state(), Marks::ignored);
      const Fetch batch = fetch_batch_after(txn, source.state(), last);
      txn.commit();
      documents = documents_in(source.state(), batch);
      added_overflow -= overflow_bytes(batch.rows());
      if (!documents.empty()) last = batch.rows()[0].rows.back().did;
    });
    if (documents.empty()) break;
    for (bool has_grown = false; has_tables(target.shared_state()); has_grown = true) {
      const StatePtr state = target.shared_state();
      mapper::Shredder shredder(state->layout);
      int64_t did = 0;
      for (const Document& document : documents) shredder.add(document, did++, nullptr);
      if (!shredder.could_use_growth() || has_grown) {
        added_overflow += overflow_bytes(shredder.rows());
        is_cut_short |= shredder.could_use_growth();
        break;
      }
      target.grow(std::vector<DocView>(documents.begin(), documents.end()), LockWait::command);
    }
  }
  // Values that only wait for a lock get their columns from the background.
  return added_overflow <= 0 || is_cut_short || !has_tables(target.shared_state()) ||
         !mapper::has_spent_a_budget(target.state().layout);
}

bool move_into_tables(OperationContext& op, const Namespace& from, const Namespace& to,
                      SourceAttachments attachments) {
  bool is_moved = false;
  retry_in_lock_queue(op, {from, to}, [&](int attempt) {
    SqlTransaction txn(op, SqlTransaction::Mode::catalog);
    if (attempt > 0) {
      if (const StatePtr seen = load_state(txn, has_name(from)); has_tables(seen))
        keep_autovacuum_away(txn, *seen);
    }
    // Two moves in opposite directions cannot wait for each other for long: both waits are brief,
    // and the loser starts again.
    const StatePtr source = lock_out_writers(txn, from, attempt);
    const StatePtr target = lock_out_writers(txn, to, attempt);
    if (!has_tables(source) || !has_tables(target)) return;
    Replacement(txn, *source, *target).run(attachments);
    txn.commit();
    is_moved = true;
  });
  op.store.get<Catalog>().forget(from);
  op.store.get<Catalog>().forget(to);
  op.store.wake_background();
  return is_moved;
}

}  // namespace shale::storage
