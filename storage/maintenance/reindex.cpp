#include "storage/maintenance/reindex.hpp"

#include <limits>

#include "mapper/assembler.hpp"
#include "query/search/index.hpp"
#include "storage/catalog/key_checks.hpp"
#include "storage/catalog/locks.hpp"
#include "storage/catalog/records.hpp"
#include "storage/indexes/build.hpp"
#include "storage/read/walk.hpp"
#include "storage/sharding/global_index.hpp"
#include "storage/write/change_set.hpp"

namespace shale::storage {
namespace {

// A document's keys may be far larger than it is.
constexpr size_t most_pending_key_bytes = size_t{32} << 20;

bool holds_vectors(const Index& index) {
  return index.spec.search && index.spec.search->vector_field() != nullptr;
}

// Writes the keys of documents that come in the order of their dids.
//
// A table of vectors is corrected, not emptied and filled: adding a row to an HNSW index is slow,
// and writers wait meanwhile. One that is being built is left to its build, which may hold its
// lock.
class KeyRewriter {
 public:
  KeyRewriter(SqlTransaction& txn, const CollectionState& state)
      : txn_(txn),
        state_(state),
        indexes_(std::span(state.indexes).subspan(1)),
        rows_(indexes_.size()) {
    for (const Index& index : indexes_) {
      if (!holds_vectors(index))
        txn.queue(sql("DELETE FROM {}", index.table.relation), Reuse::once);
    }
  }

  void add(const Fetch& batch) {
    mapper::Assembler assembler(state_.layout, batch.rows());
    mapper::KeyCollector collector(*state_.index_tree);
    std::set<Mark> marks;
    size_t bytes = 0;
    for (const mapper::Row& root : batch.rows()[0].rows) {
      const std::vector<mapper::IndexKeys> found = keys_of(collector, assembler.assemble(root));
      for (size_t i = 0; i < indexes_.size(); ++i) {
        add_index_marks(state_.layout, indexes_[i], found[i], marks);
        for (const std::string& key : found[i].keys) {
          rows_[i].keys.add_encoded(key);
          rows_[i].dids.add(Value(root.did));
          bytes += key.size() + sizeof root.did;
        }
      }
      if (bytes > most_pending_key_bytes || &root == &batch.rows()[0].rows.back()) {
        write_up_to(root.did);
        bytes = 0;
      }
    }
    record_marks(txn_, state_.id, marks);
  }

  // Removes the vectors that lie past the last document.
  void finish() { write_up_to(std::numeric_limits<int64_t>::max()); }

 private:
  struct Rows {
    mapper::ArrayParameter keys{ColumnType::bytes};
    mapper::ArrayParameter dids{ColumnType::int64};
  };

  void write_up_to(int64_t did) {
    for (size_t i = 0; i < indexes_.size(); ++i) {
      const Sql& table = indexes_[i].table.relation;
      const Sql rows =
          sql("unnest({}, {}) u (key, did)", rows_[i].keys.finish(), rows_[i].dids.finish());
      if (!holds_vectors(indexes_[i])) {
        txn_.queue(sql("INSERT INTO {} (key, did) SELECT * FROM {}", table, rows));
      } else if (!indexes_[i].is_being_built()) {
        txn_.queue(
            sql("DELETE FROM {} WHERE did > {} AND did <= {} AND did <> ALL(ARRAY(SELECT u.did"
                " FROM {} WHERE u.key = (SELECT t.key FROM {} t WHERE t.did = u.did)))",
                table, Sql::bigint(written_to_), Sql::bigint(did), rows, table),
            Reuse::once);
        txn_.queue(sql("INSERT INTO {} (key, did) SELECT * FROM {}"
                       " WHERE (SELECT t.did FROM {} t WHERE t.did = u.did) IS NULL",
                       table, rows, table),
                   Reuse::once);
      }
    }
    txn_.flush();
    rows_ = std::vector<Rows>(indexes_.size());
    written_to_ = did;
  }

  SqlTransaction& txn_;
  const CollectionState& state_;
  const std::span<const Index> indexes_;
  std::vector<Rows> rows_;
  int64_t written_to_ = std::numeric_limits<int64_t>::min();
};

void renew_idkeys(SqlTransaction& txn, const CollectionState& state, const Fetch& batch) {
  const std::vector<mapper::Row>& roots = batch.rows()[0].rows;
  mapper::Assembler assembler(state.layout, batch.rows());
  mapper::ArrayParameter dids(ColumnType::int64);
  mapper::ArrayParameter keys(ColumnType::bytes);
  std::set<Mark> marks;
  for (size_t row = 0; row < roots.size(); ++row) {
    const std::string key = state.idkey(assembler.assemble(roots[row])["_id"]);
    if (key == batch.extra(row, 0).bytes()) continue;
    dids.add(Value(roots[row].did));
    keys.add_encoded(key);
    add_idkey_marks(state, key, marks);
  }
  txn.queue(
      sql("UPDATE {} t SET idkey = u.key FROM unnest({}, {}) u (did, key) WHERE t.did = u.did",
          Sql::name(state.layout.root().relation), dids.finish(), keys.finish()));
  record_marks(txn, state.id, marks);
}

}  // namespace

void rebuild_indexes(OperationContext& op, const Namespace& name) {
  change_collection(op, name, [](SqlTransaction& txn, const CollectionState& state) {
    KeyRewriter keys(txn, state);
    const bool has_collated_ids = state.info.collator && !state.time_series;
    if (has_collated_ids || state.index_tree) {
      walk_collection(txn, state, 1, [&](const Fetch& batch) {
        if (has_collated_ids) renew_idkeys(txn, state, batch);
        if (state.index_tree) keys.add(batch);
      });
    }
    keys.finish();
    forget_key_checks(txn, state.id);
    for (const Index& index : state.indexes) {
      if (index.is_being_built() && !holds_vectors(index)) end_scan(txn, state, index);
      if (!has_global_index(state, index)) continue;
      remove_global_keys(txn, state, index);
      add_global_keys(txn, state, index);
    }
  });
}

}  // namespace shale::storage
