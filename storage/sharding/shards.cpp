#include "storage/sharding/shards.hpp"

#include "storage/admin.hpp"
#include "storage/admin/index_build.hpp"
#include "storage/catalog/locks.hpp"
#include "storage/catalog/records.hpp"
#include "storage/catalog/schema.hpp"
#include "storage/sharding/claims.hpp"

namespace shale::storage {
namespace {

Sql as_regclass(const Sql& table) {
  return sql("{}::regclass", Sql::text(table.render()));
}

// Citus copies the rows to the workers, and would leave them on the coordinator as well.
void distribute(Work& work, const Sql& table, const Sql& how) {
  work.queue(sql("SELECT create_distributed_table({}, {})", as_regclass(table), how));
  work.queue(sql("SELECT truncate_local_data_after_distributing_table({})", as_regclass(table)));
}

Sql like_root(const CollectionState& state) {
  return sql("'did', colocate_with => {}", Sql::text(state.layout.root().relation));
}

void require_citus(Work& work) {
  if (!work.run("SELECT FROM pg_extension WHERE extname = 'citus'").empty()) return;
  fail(code::illegal_operation, "sharding needs a PostgreSQL database with the Citus extension");
}

// Citus can keep a key unique only within a shard, so the claims take that over.
void loosen_unique_keys(Work& work, const CollectionState& state) {
  const Sql root = Sql::name(state.layout.root().relation);
  const Sql name = Sql::quoted(constraint_name(state.id, 0, "idkey"));
  work.queue(sql("ALTER TABLE {} DROP CONSTRAINT {}", root, name));
  work.queue(sql("CREATE INDEX {} ON {} (idkey)", name, root));
  for (const Index& index : state.indexes) {
    if (index.id != 0 && index.spec.unique) allow_duplicate_keys(work, index);
  }
}

}  // namespace

void distribute_collection(Work& work, const CollectionState& state, DocView key, int shards) {
  require_citus(work);
  work.span_workers();
  const Sql claims = create_claims(work, state);
  loosen_unique_keys(work, state);
  if (shards > 0) {
    work.queue(
        sql("SELECT set_config('citus.shard_count', {}, true)", Sql::text(std::to_string(shards))));
  }
  distribute(work, claims, "'key', colocate_with => 'none'");
  distribute(work, Sql::name(state.layout.root().relation), "'did', colocate_with => 'none'");
  for (const Node& node : std::span(state.layout.nodes()).subspan(1)) {
    distribute(work, Sql::name(node.relation), like_root(state));
  }
  for (const Index& index : std::span(state.indexes).subspan(1)) {
    distribute(work, index.table.relation, like_root(state));
  }
  work.queue(sql("UPDATE shale.collections c SET shard_key = {} WHERE {}", Sql::bytea(key.bytes()),
                 has_id(state.id)));
}

void colocate(Work& work, const CollectionState& state, const Sql& table) {
  if (!state.info.is_sharded()) return;
  work.span_workers();
  work.queue(sql("SELECT create_distributed_table({}, {})", as_regclass(table), like_root(state)));
}

void pin_workers(Work& work, const CollectionState& state) {
  work.span_workers();
  work.run(sql("SELECT FROM {} WHERE did < 0", Sql::name(state.layout.root().relation)));
  Work latest(work.session(), Work::Mode::catalog);
  check_version(latest, state, Marks::heeded);
  latest.commit();
}

void refuse_sharded(const CollectionState& state, std::string_view action) {
  if (!state.info.is_sharded()) return;
  fail(code::illegal_operation, "{} is sharded, and so cannot be {}", state.info.name.full_name(),
       action);
}

void shard_collection(Session& session, const Namespace& name, DocView key, int shards) {
  change_collection(session, name, [&](Work& work, const CollectionState& state) {
    if (state.info.is_read_only() || state.info.is_capped()) {
      fail(code::invalid_options, "a view, or a mapped or capped collection, cannot be sharded");
    }
    if (!state.info.is_sharded()) return distribute_collection(work, state, key, shards);
    if (state.info.shard_key.bytes() != key.bytes()) refuse_sharded(state, "given another key");
  });
}

std::vector<Worker> list_workers(Session& session) {
  Work work(session, Work::Mode::catalog);
  require_citus(work);
  const Result rows = work.queue(
      "SELECT groupid, nodename || ':' || nodeport FROM pg_dist_node"
      " WHERE isactive AND shouldhaveshards AND noderole = 'primary' ORDER BY groupid");
  work.commit();
  std::vector<Worker> workers;
  for (int row = 0; row < rows.size(); ++row) {
    workers.push_back({rows.at(row, 0).int32(), rows.at(row, 1).text()});
  }
  return workers;
}

}  // namespace shale::storage
