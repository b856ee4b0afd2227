#include "storage/upkeep.hpp"

#include <algorithm>

#include "mapper/assembler.hpp"
#include "storage/admin/inspect.hpp"
#include "storage/catalog/locks.hpp"
#include "storage/catalog/records.hpp"
#include "storage/read/walk.hpp"
#include "storage/sharding/claims.hpp"
#include "storage/store.hpp"
#include "storage/write/change_set.hpp"

namespace shale::storage {
namespace {

std::vector<Sql> data_tables(const CollectionState& state) {
  std::vector<Sql> tables;
  for (const Node& node : state.layout.nodes()) tables.push_back(Sql::name(node.relation));
  return tables;
}

std::vector<Sql> key_tables(const CollectionState& state) {
  std::vector<Sql> tables;
  for (const Index& index : std::span(state.indexes).subspan(1)) {
    tables.push_back(index.table.relation);
  }
  return tables;
}

// The sum of `bytes`, an expression on a row of pg_stat_all_tables, over the tables.
int64_t add_up(Work& work, const Sql& bytes, const std::vector<Sql>& tables) {
  translator::ArrayParameter names(ColumnType::text);
  for (const Sql& table : tables) names.add_encoded(table.render());
  const Sql of_shard = sql("SELECT {} FROM pg_stat_all_tables WHERE relid = %L::regclass", bytes);
  const Sql total = work.spans_workers()
                        ? sql("SELECT sum(result::numeric)::bigint FROM unnest({}) name,"
                              " run_command_on_shards(name::regclass, {})",
                              names.finish(), Sql::text(of_shard.render()))
                        : sql("SELECT sum({})::bigint FROM unnest({}) name"
                              " JOIN pg_stat_all_tables ON relid = to_regclass(name)",
                              bytes, names.finish());
  return work.run(total).value().integer();
}

struct Footprint {
  std::vector<Sql> tables;
  int64_t bytes = 0;
};

// Of the rows alone: a first vacuum adds maps of free space and visibility.
Footprint measure(Session& session, const Namespace& name) {
  Footprint footprint;
  const bool found =
      inspect_collection(session, name, [&](Work& work, const CollectionState& state) {
        footprint.tables = data_tables(state);
        for (Sql& table : key_tables(state)) footprint.tables.push_back(std::move(table));
        footprint.bytes = add_up(work, "pg_relation_size(relid)", footprint.tables);
      });
  if (!found) fail_not_found(name);
  return footprint;
}

void insert_keys(Work& work, const CollectionState& state, const Fetch& batch) {
  struct Rows {
    translator::ArrayParameter keys{ColumnType::bytes};
    translator::ArrayParameter dids{ColumnType::int64};
  };
  const std::span<const Index> indexes = std::span(state.indexes).subspan(1);
  std::vector<Rows> rows(indexes.size());
  std::set<Mark> marks;
  mapper::Assembler assembler(state.layout, batch.rows());
  mapper::KeyCollector collector(*state.index_tree);
  for (const mapper::Row& root : batch.rows()[0].rows) {
    const std::vector<mapper::IndexKeys> found = keys_of(collector, assembler.assemble(root));
    for (size_t i = 0; i < indexes.size(); ++i) {
      add_index_marks(state.layout, indexes[i], found[i], marks);
      for (const std::string& key : found[i].keys) {
        rows[i].keys.add_encoded(key);
        rows[i].dids.add(Value(root.did));
      }
    }
  }
  for (size_t i = 0; i < indexes.size(); ++i) {
    work.queue(sql("INSERT INTO {} (key, did) SELECT * FROM unnest({}, {})",
                   indexes[i].table.relation, rows[i].keys.finish(), rows[i].dids.finish()));
  }
  record_marks(work, state.id, marks);
  work.flush();
}

void renew_idkeys(Work& work, const CollectionState& state, const Fetch& batch) {
  const std::vector<mapper::Row>& roots = batch.rows()[0].rows;
  mapper::Assembler assembler(state.layout, batch.rows());
  translator::ArrayParameter dids(ColumnType::int64);
  translator::ArrayParameter keys(ColumnType::bytes);
  std::set<Mark> marks;
  for (size_t row = 0; row < roots.size(); ++row) {
    const std::string key = state.idkey(assembler.assemble(roots[row])["_id"]);
    if (key == batch.extra(row, 0).bytes()) continue;
    dids.add(Value(roots[row].did));
    keys.add_encoded(key);
    add_idkey_marks(state, key, marks);
  }
  work.queue(
      sql("UPDATE {} t SET idkey = u.key FROM unnest({}, {}) u (did, key) WHERE t.did = u.did",
          Sql::name(state.layout.root().relation), dids.finish(), keys.finish()));
  record_marks(work, state.id, marks);
}

}  // namespace

FreeSpace estimate_free_space(Session& session, const Namespace& name) {
  const Sql dead_bytes =
      "pg_relation_size(relid)::numeric * n_dead_tup / greatest(n_live_tup + n_dead_tup, 1)";
  FreeSpace free;
  const bool found =
      inspect_collection(session, name, [&](Work& work, const CollectionState& state) {
        free = {add_up(work, dead_bytes, data_tables(state)),
                add_up(work, dead_bytes, key_tables(state))};
      });
  if (!found) fail_not_found(name);
  return free;
}

int64_t compact_collection(Session& session, const Namespace& name) {
  const Footprint before = measure(session, name);
  Sql tables;
  for (const Sql& table : before.tables) tables.add(table);
  {
    // VACUUM runs outside any transaction. A table that it finds locked, autovacuum has in hand.
    const Pool::Lease connection = session.store.pool().borrow(*session.interrupt);
    connection->queue(sql("VACUUM (SKIP_LOCKED) {}", tables), Reuse::once);
    connection->flush(*session.interrupt);
  }
  return std::max<int64_t>(before.bytes - measure(session, name).bytes, 0);
}

void rebuild_indexes(Session& session, const Namespace& name) {
  change_collection(session, name, [](Work& work, const CollectionState& state) {
    for (const Sql& table : key_tables(state))
      work.queue(sql("DELETE FROM {}", table), Reuse::once);
    const bool has_collated_ids = state.info.collator && !state.time_series;
    if (has_collated_ids || state.index_tree) {
      walk_collection(work, state, 1, [&](const Fetch& batch) {
        if (has_collated_ids) renew_idkeys(work, state, batch);
        if (state.index_tree) insert_keys(work, state, batch);
      });
    }
    for (const Index& index : state.indexes) {
      if (!has_claims(state, index)) continue;
      release_all_keys(work, state, index);
      claim_all_keys(work, state, index);
    }
  });
}

}  // namespace shale::storage
