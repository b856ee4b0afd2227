#include "storage/admin/index_build.hpp"

#include <algorithm>

#include "storage/admin/btrees.hpp"
#include "storage/catalog/catalog.hpp"
#include "storage/catalog/locks.hpp"
#include "storage/catalog/records.hpp"
#include "storage/changes/events.hpp"
#include "storage/read/reader.hpp"
#include "storage/sharding/claims.hpp"
#include "storage/store.hpp"
#include "storage/write/duplicates.hpp"
#include "storage/write/locked.hpp"

namespace shale::storage {
namespace {

constexpr size_t largest_batch = 2000;

class IndexBuild {
 public:
  IndexBuild(Target& target, const std::vector<int32_t>& ids) : target_(target), ids_(ids) {}

  void run() {
    for (bool more = true; more;) target_.attempt([&] { more = fill_batch(); });
    target_.attempt([&] { finish(); });
    target_.refresh();
    if (target_.exists()) add_btrees(target_.session(), target_.state());
  }

 private:
  struct NewKey {
    std::string key;
    const StoredDocument* document;

    bool operator<(const NewKey& other) const { return key < other.key; }
  };

  std::vector<const Index*> indexes() const {
    std::vector<const Index*> found;
    for (const int32_t id : ids_) {
      found.push_back(target_.exists() ? target_.state().find_index(id) : nullptr);
      if (found.back() == nullptr) {
        fail(code::index_build_aborted, "the index or its collection was dropped during the build");
      }
    }
    return found;
  }

  Sql has_one_of_the_ids() const {
    return sql("id = ANY({})",
               translator::bigint_array(std::vector<int64_t>(ids_.begin(), ids_.end())));
  }

  // Documents after the last one at the start were written with the indexes in place.
  std::vector<int64_t> next_dids(Work& work, const CollectionState& state) {
    const Sql root = Sql::name(state.layout.root().relation);
    if (!end_) end_ = work.run(sql("SELECT max(did) FROM {}", root)).value().integer();
    const auto limit =
        static_cast<int64_t>(std::min(largest_batch, documents_per_batch(state.typical_bytes)));
    return integers_of(
        work.run(sql("SELECT did FROM {} WHERE did > {} AND did <= {} ORDER BY did LIMIT {}", root,
                     Sql::bigint(last_), Sql::bigint(*end_), Sql::bigint(limit))));
  }

  bool fill_batch() {
    const std::vector<const Index*> building = indexes();
    const StatePtr state = target_.shared_state();
    Work work(target_.session(), Work::Mode::write);
    target_.begin_write(work);
    const std::vector<int64_t> dids = next_dids(work, *state);
    if (dids.empty()) return false;
    const LockedDocuments locked(work, *state, has_did_in(*state, dids));

    std::vector<const query::IndexSpec*> specs;
    for (const Index* index : building) specs.push_back(&index->spec);
    const mapper::IndexTree tree(std::move(specs));
    mapper::KeyCollector collector(tree);
    std::vector<std::vector<NewKey>> keys(building.size());
    std::set<Mark> marks;
    for (const StoredDocument& stored : locked.all()) {
      std::vector<mapper::IndexKeys> found = keys_of(collector, stored.content);
      for (size_t i = 0; i < building.size(); ++i) {
        add_index_marks(state->layout, *building[i], found[i], marks);
        for (std::string& key : found[i].keys) keys[i].push_back({std::move(key), &stored});
      }
    }
    for (size_t i = 0; i < building.size(); ++i) insert_keys(work, *state, *building[i], keys[i]);
    record_marks(work, state->id, marks);
    work.queue(sql("UPDATE shale.indexes SET building = now() WHERE {} AND building IS NOT NULL",
                   has_one_of_the_ids()));
    work.skip_flush();
    work.commit();
    target_.add_marks(marks);
    last_ = dids.back();
    return true;
  }

  // A key that is there already is the same document's, unless the index is unique.
  static void insert_keys(Work& work, const CollectionState& state, const Index& index,
                          std::vector<NewKey>& keys) {
    std::stable_sort(keys.begin(), keys.end());
    translator::ArrayParameter key_array(ColumnType::bytes);
    translator::ArrayParameter did_array(ColumnType::int64);
    for (const auto& [key, document] : keys) {
      key_array.add_encoded(key);
      did_array.add(Value(document->root->did));
    }
    const Sql rows = sql("unnest({}, {})", key_array.finish(), did_array.finish());
    const Result inserted =
        work.run(sql("INSERT INTO {} (key, did) SELECT * FROM {} ON CONFLICT DO NOTHING",
                     index.table.relation, rows));
    if (has_claims(state, index)) return claim_keys(work, state, index, keys);
    if (!index.spec.unique || std::cmp_equal(inserted.affected(), keys.size())) return;
    const Result clash =
        work.run(sql("SELECT n FROM {} WITH ORDINALITY u (key, did, n) JOIN {} t USING (key)"
                     " WHERE t.did <> u.did LIMIT 1",
                     rows, index.table.relation));
    if (clash.empty()) return;
    const NewKey& repeated = keys[clash.value().integer() - 1];
    throw duplicate_key_error(state, index, repeated.document->content, repeated.key);
  }

  static void claim_keys(Work& work, const CollectionState& state, const Index& index,
                         const std::vector<NewKey>& keys) {
    std::vector<Claim> claims;
    for (const auto& [key, document] : keys) claims.push_back({key, index.id, document->root->did});
    if (const std::optional<size_t> clash = add_missing_claims(work, state, claims)) {
      throw duplicate_key_error(state, index, keys[*clash].document->content, keys[*clash].key);
    }
  }

  void finish() {
    indexes();
    Work work(target_.session(), Work::Mode::catalog);
    target_.begin_write(work);
    bump_version(work, target_.state().id, Binds::readers);
    // Of several commands that build an index, one finishes it.
    const Result finished = work.run(sql(
        "UPDATE shale.indexes SET building = NULL WHERE {} AND building IS NOT NULL RETURNING spec",
        has_one_of_the_ids()));
    ArrayBuilder specs;
    for (int row = 0; row < finished.size(); ++row) specs.add(finished.at(row, 0).document());
    log_indexes(work, target_.state(), "createIndexes", specs.finish());
    work.commit();
  }

  Target& target_;
  const std::vector<int32_t>& ids_;
  int64_t last_ = 0;
  std::optional<int64_t> end_;
};

// It must go through even though the command's time is up. What it cannot drop, the background
// does.
void abandon(Target& target, const std::vector<int32_t>& index_ids, const Error& cause) {
  // A command that helped may have told its client that the index is there. So a ready one stays,
  // unless its B-trees are past one of PostgreSQL's limits.
  const bool keeps_ready = cause.code() != code::operation_failed;
  Session session{.store = target.session().store};
  session.interrupt->set_deadline(query::Interrupt::Clock::now() + std::chrono::seconds(5));
  try {
    change_collection(session, target.name(), [&](Work& work, const CollectionState& state) {
      for (const int32_t id : index_ids) {
        const Index* index = state.find_index(id);
        if (index != nullptr && !(index->ready && keeps_ready)) remove_index(work, state, *index);
      }
    });
  } catch (const Error&) {
    return;  // the build's own error is the one to report
  }
}

}  // namespace

void build_indexes(Target& target, const std::vector<int32_t>& owned,
                   const std::vector<int32_t>& others) {
  std::vector<int32_t> ids = owned;
  ids.insert(ids.end(), others.begin(), others.end());
  try {
    IndexBuild(target, ids).run();
  } catch (const Error& error) {
    if (!owned.empty() && error.code() != code::interrupted_at_shutdown) {
      abandon(target, owned, error);
    }
    throw;
  }
}

void remove_index(Work& work, const CollectionState& state, const Index& index) {
  work.queue(sql("DELETE FROM shale.indexes WHERE id = {}", Sql::integer(index.id)));
  work.queue(
      sql("DELETE FROM shale.marks WHERE collection_id = {} AND subject = {} AND kind IN ({}, {})",
          Sql::integer(state.id), Sql::integer(index.id), mark_kind(Mark::Kind::multikey),
          mark_kind(Mark::Kind::cut_key)));
  if (has_claims(state, index)) release_all_keys(work, state, index);
  lock_relations(work, index.table.relation);
  work.queue(sql("DROP TABLE {}", index.table.relation), Reuse::once);
  if (index.spec.sql_index) drop_btrees(work, state, index);
}

}  // namespace shale::storage
