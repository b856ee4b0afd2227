#include "storage/admin/sharding.hpp"

#include <string>
#include <vector>

#include "storage/catalog/kept_counts.hpp"
#include "storage/catalog/locks.hpp"
#include "storage/schema/attachments.hpp"
#include "storage/sharding/shards.hpp"
#include "storage/sql_roles/grants.hpp"
#include "storage/sql_views/upkeep.hpp"

namespace shale::storage {
namespace {

// The tables stay, and Citus keeps or refuses what is attached to them. But their rows leave for
// the workers, where a subscriber of the coordinator would no longer see them.
void refuse_if_published(SqlTransaction& txn, const CollectionState& state) {
  std::vector<std::string> attached = list_attachments(txn, state);
  std::erase_if(attached, [](const std::string& name) { return !name.starts_with("publication"); });
  if (attached.empty()) return;
  fail(code::illegal_operation, "cannot shard {}, since its rows would leave the {}",
       state.info.name.full_name(), describe_attachments(attached));
}

}  // namespace

void shard_collection(OperationContext& op, const Namespace& name, DocView key, int shards) {
  change_collection(op, name, [&](SqlTransaction& txn, const CollectionState& state) {
    stop_keeping_count(txn, state);
    if (state.info.is_view_or_mapped() || state.info.is_capped()) {
      fail(code::invalid_options, "a view, or a mapped or capped collection, cannot be sharded");
    }
    if (!state.info.is_sharded()) {
      refuse_if_published(txn, state);
      refuse_sharding_if_restricted(txn, name);
      remove_views(txn, state);
      return distribute_collection(txn, state, key, shards);
    }
    if (state.info.shard_key.bytes() != key.bytes()) refuse_sharded(state, "given another key");
  });
}

std::vector<Worker> list_workers(OperationContext& op) {
  SqlTransaction txn(op, SqlTransaction::Mode::catalog);
  require_citus(txn);
  const Result rows = txn.queue(
      "SELECT groupid, nodename || ':' || nodeport FROM pg_dist_node"
      " WHERE isactive AND shouldhaveshards AND noderole = 'primary' ORDER BY groupid");
  txn.commit();
  std::vector<Worker> workers;
  for (int row = 0; row < rows.size(); ++row) {
    workers.push_back({rows.at(row, 0).int32(), rows.at(row, 1).text()});
  }
  return workers;
}

}  // namespace shale::storage
