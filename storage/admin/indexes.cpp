#include <set>

#include "storage/admin.hpp"
#include "storage/admin/creation.hpp"
#include "storage/admin/index_build.hpp"
#include "storage/catalog/catalog.hpp"
#include "storage/catalog/locks.hpp"
#include "storage/changes/events.hpp"
#include "storage/sharding/claims.hpp"
#include "storage/sharding/shards.hpp"
#include "storage/store.hpp"
#include "storage/write/locked.hpp"

namespace shale::storage {
namespace {

using Choose = std::function<std::vector<Document>(const std::vector<Document>&)>;

std::vector<Document> specs_of(const CollectionState& state) {
  std::vector<Document> specs;
  for (const Index& index : state.indexes) specs.push_back(index.spec.spec);
  return specs;
}

// The unready indexes that `choose` would add if they were not there.
std::vector<int32_t> begun_by_others(const CollectionState& state, const Choose& choose) {
  std::vector<int32_t> ids;
  if (state.usable_indexes.size() == state.indexes.size()) return ids;
  std::vector<Document> ready;
  for (const Index* index : state.usable_indexes) ready.push_back(index->spec.spec);
  for (const Document& spec : choose(ready)) {
    if (const Index* index = state.find_index(spec["name"].as_string())) ids.push_back(index->id);
  }
  return ids;
}

const Index& named(const CollectionState& state, std::string_view name) {
  const Index* index = state.find_index(name);
  if (index == nullptr || index->id == 0)
    fail(code::index_not_found, "index not found with name [{}]", name);
  return *index;
}

// For each of the first keys that several documents share, those documents' _ids.
Value find_violations(Work& work, const CollectionState& state, const Index& index) {
  const Result groups =
      work.run(sql("SELECT (array_agg(did))[:100] FROM {} GROUP BY key HAVING count(*) > 1"
                   " ORDER BY key LIMIT 100",
                   index.table.relation));
  ArrayBuilder violations;
  for (int row = 0; row < groups.size(); ++row) {
    std::vector<int64_t> dids;
    groups.at(row, 0).for_each_element([&](Datum did) { dids.push_back(did.integer()); });
    const LockedDocuments documents(work, state, has_did_in(state, dids));
    ArrayBuilder ids;
    for (const StoredDocument& stored : documents.all()) ids.add(stored.content["_id"]);
    violations.add(Document{{"ids", ids.finish()}});
  }
  return violations.finish();
}

void refuse_violations(Work& work, const CollectionState& state, const Index& index) {
  const Value violations = find_violations(work, state, index);
  if (!violations.as_document().empty()) {
    throw Error(code::cannot_convert_index_to_unique,
                "Cannot convert the index to unique. Please resolve conflicting documents before "
                "running collMod again.",
                {{"violations", violations}});
  }
}

void make_unique(Work& work, const CollectionState& state, const Index& index) {
  refuse_violations(work, state, index);
  if (state.info.is_sharded()) return claim_all_keys(work, state, index);
  work.queue(sql("CREATE UNIQUE INDEX IF NOT EXISTS {} ON {} (key)",
                 Sql::name(fmt::format("index_{}_unique", index.id)), index.table.relation),
             Reuse::once);
}

void make_non_unique(Work& work, const CollectionState& state, const Index& index) {
  state.info.is_sharded() ? release_all_keys(work, state, index)
                          : allow_duplicate_keys(work, index);
}

}  // namespace

void allow_duplicate_keys(Work& work, const Index& index) {
  const Sql& table = index.table.relation;
  lock_relations(work, table);
  work.queue(sql("DROP INDEX IF EXISTS {}_unique", table), Reuse::once);
  work.queue(sql("ALTER TABLE {} DROP CONSTRAINT {}, ADD PRIMARY KEY (key, did)", table,
                 Sql::name(fmt::format("index_{}_pkey", index.id))),
             Reuse::once);
}

int32_t add_index(Work& work, const CollectionState& state, const query::IndexSpec& spec) {
  const int32_t id =
      work
          .run(sql(
              "INSERT INTO shale.indexes (collection_id, spec, building, expires, btrees_version)"
              " VALUES ({}, {}, now(), {}, CASE WHEN {} THEN 0 END) RETURNING id",
              Sql::integer(state.id), Sql::bytea(spec.spec.bytes()),
              Sql::boolean(spec.expire_after_seconds.has_value()), Sql::boolean(spec.sql_index)))
          .value()
          .int32();
  work.queue(
      sql("CREATE TABLE {} (did bigint NOT NULL, key bytea, PRIMARY KEY {})",
          key_table(id).relation,
          spec.unique && !state.info.is_sharded() ? Sql("(key) INCLUDE (did)") : Sql("(key, did)")),
      Reuse::once);
  colocate(work, state, key_table(id).relation);
  return id;
}

void create_indexes(Session& session, const Namespace& name, const Choose& choose) {
  if (session.transaction) return create_indexes_in_transaction(session, name, choose);
  // Applications ask for their indexes at every start, which should stall no writer.
  const StatePtr current = session.store.catalog().reload(session, name);
  if (!current || !current->is_listed()) fail_not_found(name);
  // Another command may be building some still. This one helps, so as not to return before.
  std::vector<int32_t> others = begun_by_others(*current, choose);
  std::vector<int32_t> added;
  if (!choose(specs_of(*current)).empty()) {
    change_collection(session, name, [&](Work& work, const CollectionState& state) {
      others = begun_by_others(state, choose);
      added.clear();
      for (const Document& spec : choose(specs_of(state))) {
        added.push_back(add_index(work, state, query::IndexSpec(spec)));
      }
    });
  }
  if (added.empty() && others.empty()) return;
  Target target(side_session(session), name);
  target.refresh();  // another thread may just have cached the collection as it was before
  build_indexes(target, added, others);
}

void drop_indexes(Session& session, const Namespace& name,
                  const std::vector<std::string>& indexes) {
  change_collection(session, name, [&](Work& work, const CollectionState& state) {
    for (const std::string& index : std::set(indexes.begin(), indexes.end())) {
      const Index& dropped = named(state, index);
      remove_index(work, state, dropped);
      if (dropped.ready) log_indexes(work, state, "dropIndexes", Value::array({dropped.spec.spec}));
    }
  });
}

void change_index(Session& session, const Namespace& name, const Document& spec) {
  const query::IndexSpec changed(spec);
  change_collection(session, name, [&](Work& work, const CollectionState& state) {
    const Index& index = named(state, changed.name);
    if (changed.unique && !index.spec.unique) make_unique(work, state, index);
    if (!changed.unique && index.spec.unique) make_non_unique(work, state, index);
    work.queue(sql("UPDATE shale.indexes SET spec = {}, expires = {} WHERE id = {}",
                   Sql::bytea(spec.bytes()), Sql::boolean(changed.expire_after_seconds.has_value()),
                   Sql::integer(index.id)));
    log_index_change(work, state, index.spec.spec, spec);
  });
}

void check_unique(Session& session, const Namespace& name, std::string_view index) {
  Target target(side_session(session), name);
  target.attempt([&] {
    if (!target.exists()) fail_not_found(name);
    Work work(target.session(), Work::Mode::write);
    target.begin_write(work);
    refuse_violations(work, target.state(), named(target.state(), index));
  });
}

}  // namespace shale::storage
