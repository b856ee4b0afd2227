#include "server/commands/aggregate/reports.hpp"

#include <unistd.h>

#include <algorithm>
#include <climits>

#include "document/number.hpp"
#include "query/timestamps.hpp"
#include "server/commands/collections/listing.hpp"
#include "server/commands/collections/lookup.hpp"
#include "server/commands/collections/stats.hpp"
#include "storage/admin.hpp"

namespace shale::server {
namespace {

using Documents = std::vector<Document>;
using storage::Session;

constexpr ErrorCode plan_cache_of_missing_collection{50933};

std::string host_name() {
  char name[HOST_NAME_MAX + 1] = {};
  gethostname(name, HOST_NAME_MAX);
  return name;
}

CollectionInfo existing_collection(Session& session, const Namespace& name) {
  std::optional<CollectionInfo> info = storage::find_collection(session, name);
  if (!info) fail(code::namespace_not_found, "Collection [{}] not found.", name.full_name());
  refuse_view(*info);
  return std::move(*info);
}

Documents coll_stats(Session& session, const Namespace& name, DocView spec) {
  DocBuilder stats;
  stats.add("ns", name.full_name())
      .add("host", host_name())
      .add("localTime", query::current_date());
  if (spec["storageStats"].is_object()) {
    static constexpr Option declared[] = {scale_option};
    const int64_t divisor =
        Options("storageStats", spec["storageStats"].as_document(), declared, [](std::string_view) {
          return true;
        }).integer("scale");
    stats.add("storageStats", storage_stats(session, existing_collection(session, name), divisor));
  }
  if (spec["count"].is_object()) {
    existing_collection(session, name);
    const auto figures = storage::collection_stats(session, name);
    stats.add("count", Value::narrowest(figures ? figures->count : 0));
  }
  if (spec["queryExecStats"].is_object()) existing_collection(session, name);
  if (spec["queryExecStats"].is_object() || spec["latencyStats"].is_object()) {
    fail(code::command_not_supported, "Shale keeps no latencyStats or queryExecStats");
  }
  return {stats.finish()};
}

Documents index_stats(Session& session, const Namespace& name, DocView /*spec*/) {
  if (!storage::find_collection(session, name)) return {};
  Documents stats;
  for (const storage::IndexInfo& index : storage::list_indexes(session, name)) {
    stats.push_back({{"name", index.spec["name"]},
                     {"key", index.spec["key"]},
                     {"host", host_name()},
                     {"spec", index.spec},
                     {"building", index.ready ? Value() : Value(true)}});
  }
  return stats;
}

// Every query is planned afresh.
Documents plan_cache_stats(Session& session, const Namespace& name, DocView /*spec*/) {
  if (!storage::find_collection(session, name)) {
    fail(plan_cache_of_missing_collection, "collection '{}' does not exist", name.full_name());
  }
  return {};
}

// None can be set.
Documents query_settings(Session& /*session*/, const Namespace& /*name*/, DocView /*spec*/) {
  return {};
}

Document catalog_entry(const CollectionInfo& info, DocView spec) {
  DocBuilder entry;
  entry.add("ns", info.name.full_name()).add("db", info.name.database);
  for (const Element field : describe_collection(info)) {
    if (field.key != "name") entry.add(field);
  }
  entry.add("sharded", false);
  if (document::is_truthy(spec["tracked"])) entry.add("tracked", false);
  if (document::is_truthy(spec["shards"])) entry.add("shards", Value::array({}));
  return entry.finish();
}

Documents cluster_catalog(Session& session, const Namespace& name, DocView spec) {
  std::vector<storage::DatabaseInfo> databases = {{name.database}};
  if (name.database == "admin") databases = storage::list_databases(session);
  Documents entries;
  for (const storage::DatabaseInfo& database : databases) {
    for (const CollectionInfo& info : storage::list_collections(session, database.name)) {
      entries.push_back(catalog_entry(info, spec));
    }
  }
  return entries;
}

struct Report {
  std::string_view stage;
  Documents (*make)(Session& session, const Namespace& name, DocView spec);
};

constexpr Report reports[] = {
    {"$collStats", coll_stats},
    {"$indexStats", index_stats},
    {"$listClusterCatalog", cluster_catalog},
    {"$planCacheStats", plan_cache_stats},
    {"$querySettings", query_settings},
};

}  // namespace

Documents make_report(Session& session, const Namespace& name, DocView stage) {
  const Element spec = stage.front();
  for (const Report& report : reports) {
    if (report.stage == spec.key) return report.make(session, name, spec.value.as_document());
  }
  fail(code::command_not_supported, "Shale does not support the {} stage", spec.key);
}

}  // namespace shale::server
