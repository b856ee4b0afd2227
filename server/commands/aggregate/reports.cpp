#include "server/commands/aggregate/reports.hpp"

#include <algorithm>

#include "document/fields.hpp"
#include "document/number.hpp"
#include "query/timestamps.hpp"
#include "server/access/checks.hpp"
#include "server/commands/collections/listing.hpp"
#include "server/commands/collections/lookup.hpp"
#include "server/commands/collections/stats.hpp"
#include "server/monitor/host.hpp"
#include "server/monitor/reports.hpp"
#include "server/services.hpp"
#include "storage/admin.hpp"
#include "storage/admin/search_indexes.hpp"
#include "storage/monitoring/uses.hpp"

namespace shale::server {
namespace {

using Documents = std::vector<Document>;
using storage::OperationContext;

constexpr ErrorCode plan_cache_of_missing_collection{50933};

CollectionInfo existing_collection(OperationContext& op, const Namespace& name) {
  std::optional<CollectionInfo> info = storage::find_collection(op, name);
  if (!info) fail(code::namespace_not_found, "Collection [{}] not found.", name.full_name());
  refuse_view(*info);
  return std::move(*info);
}

Documents coll_stats(const ReportContext& context, const Namespace& name, DocView spec) {
  OperationContext& op = context.op;
  DocBuilder stats;
  stats.add("ns", name.full_name())
      .add("host", host_name())
      .add("localTime", query::current_date());
  if (const ValueView latency = spec["latencyStats"]; latency.is_object()) {
    stats.add("latencyStats", context.services.counters.collections.latency_stats(
                                  name, is_set(latency.as_document(), "histograms")));
  }
  if (spec["storageStats"].is_object()) {
    static constexpr Option declared[] = {scale_option};
    const int64_t divisor =
        Options("storageStats", spec["storageStats"].as_document(), declared, [](std::string_view) {
          return true;
        }).integer("scale");
    stats.add("storageStats", storage_stats(op, existing_collection(op, name), divisor));
  }
  if (spec["count"].is_object()) {
    existing_collection(op, name);
    const auto figures = storage::collection_stats(op, name);
    stats.add("count", Value::narrowest(figures ? figures->count : 0));
  }
  if (spec["queryExecStats"].is_object()) {
    existing_collection(op, name);
    const storage::CollectionUses uses = storage::uses_of(op, name);
    const Document scans{{"total", uses.scans + uses.tailing_scans}, {"nonTailable", uses.scans}};
    stats.add("queryExecStats", Document{{"collectionScans", scans}});
  }
  return {stats.finish()};
}

Documents index_stats(const ReportContext& context, const Namespace& name, DocView /*spec*/) {
  OperationContext& op = context.op;
  if (!storage::find_collection(op, name)) return {};
  const storage::CollectionUses uses = storage::uses_of(op, name);
  Documents stats;
  for (const storage::IndexInfo& index : storage::list_indexes(op, name)) {
    Value accesses;
    if (const auto found = uses.indexes.find(index.spec["name"].as_string());
        found != uses.indexes.end()) {
      accesses = Document{{"ops", found->second->count()}, {"since", found->second->since()}};
    }
    stats.push_back({{"name", index.spec["name"]},
                     {"key", index.spec["key"]},
                     {"host", host_name()},
                     {"accesses", accesses},
                     {"spec", index.spec},
                     {"building", index.ready ? Value() : Value(true)}});
  }
  return stats;
}

Documents search_indexes(const ReportContext& context, const Namespace& name, DocView spec) {
  constexpr std::string_view statuses[] = {"BUILDING", "READY", "FAILED"};
  const auto is_wanted = [&](std::string_view field, const std::string& value) {
    return !spec[field].is_string() || spec[field].as_string() == value;
  };
  Documents entries;
  for (const storage::SearchIndexInfo& info : storage::list_search_indexes(context.op, name)) {
    const query::search::IndexVersion& index = info.latest;
    if (!is_wanted("id", index.id) || !is_wanted("name", index.name)) continue;
    const Document version{{"version", index.version}, {"createdAt", index.created_at}};
    entries.push_back({{"id", index.id},
                       {"name", index.name},
                       {"type", index.type},
                       {"status", statuses[static_cast<size_t>(info.status)]},
                       {"message", info.failure},
                       {"queryable", info.is_queryable},
                       {"latestDefinitionVersion", version},
                       {"latestDefinition", index.definition}});
  }
  return entries;
}

// Every query is planned afresh.
Documents plan_cache_stats(const ReportContext& context, const Namespace& name, DocView /*spec*/) {
  OperationContext& op = context.op;
  if (!storage::find_collection(op, name)) {
    fail(plan_cache_of_missing_collection, "collection '{}' does not exist", name.full_name());
  }
  return {};
}

// None can be set.
Documents query_settings(const ReportContext& /*inquirer*/, const Namespace& /*name*/,
                         DocView /*spec*/) {
  return {};
}

Document catalog_entry(const ReportContext& context, const CollectionInfo& info, DocView spec) {
  DocBuilder entry;
  entry.add("ns", info.name.full_name()).add("db", info.name.database);
  add_all_except(entry, describe_collection(info, context.services.settings.layout), "name");
  entry.add("sharded", info.is_sharded());
  if (info.is_sharded()) entry.add("shardKey", info.shard_key);
  if (document::is_truthy(spec["tracked"])) entry.add("tracked", info.is_sharded());
  // Which workers hold a sharded collection is not looked up, so nothing is claimed.
  if (document::is_truthy(spec["shards"]) && !info.is_sharded())
    entry.add("shards", Value::array({}));
  return entry.finish();
}

// On admin, those of every database.
std::vector<CollectionInfo> collections_in_scope(OperationContext& op,
                                                 const std::string& database) {
  if (database != "admin") return storage::list_collections(op, database);
  std::vector<CollectionInfo> all;
  for (const storage::DatabaseInfo& each : storage::list_databases(op)) {
    for (CollectionInfo& info : storage::list_collections(op, each.name)) {
      all.push_back(std::move(info));
    }
  }
  return all;
}

Document stored_entry(OperationContext& op, const CollectionInfo& info) {
  const Document described = describe_collection(info, {});  // as it is stored
  DocBuilder entry;
  entry.add("db", info.name.database)
      .add("name", info.name.collection)
      .add("type", described["type"]);
  if (info.is_view_or_mapped()) {
    entry.add("_id", info.name.full_name()).add_all(described["options"].as_document());
  } else {
    ArrayBuilder indexes;
    for (const storage::IndexInfo& index : storage::list_indexes(op, info.name)) {
      indexes.add(Document{{"spec", index.spec}, {"ready", index.ready}});
    }
    const Document options =
        DocBuilder().add("uuid", info.uuid).add_all(described["options"].as_document()).finish();
    entry.add("md", Document{{"ns", info.name.full_name()},
                             {"options", options},
                             {"indexes", indexes.finish()}});
  }
  return entry.add("ns", info.name.full_name()).finish();
}

Documents list_catalog(const ReportContext& context, const Namespace& name, DocView /*spec*/) {
  Documents entries;
  for (const CollectionInfo& info : name.collection.empty()
                                        ? collections_in_scope(context.op, name.database)
                                        : storage::list_collections(context.op, name.database)) {
    if (name.collection.empty() || info.name == name)
      entries.push_back(stored_entry(context.op, info));
  }
  return entries;
}

Documents current_op(const ReportContext& context, const Namespace& /*name*/, DocView spec) {
  return current_operations(
      context.services, context.user_id,
      {is_set(spec, "allUsers"), is_set(spec, "idleConnections"), is_set(spec, "idleCursors"),
       !spec.contains("idleSessions") || is_set(spec, "idleSessions")});
}

Documents local_sessions(const ReportContext& context, const Namespace& /*name*/, DocView spec) {
  std::set<AccountName> named;
  if (const ValueView users = option_value(spec, "users"); users.is_array()) {
    for (const auto [index, user] : users.as_document()) {
      if (!user.is_object()) continue;
      named.insert({std::string(option_value(user.as_document(), "db").as_string()),
                    std::string(option_value(user.as_document(), "user").as_string())});
    }
  }
  return context.services.recent_sessions.list([&](const User* user) {
    if (is_set(spec, "allUsers")) return true;
    if (!named.empty()) return user != nullptr && named.contains(user->name);
    return user == nullptr ? context.user_id.is_missing() : user->id.identical(context.user_id);
  });
}

Documents all_sessions(const ReportContext& context, const Namespace& name, DocView spec) {
  if (context.services.settings.router) {
    fail(code::command_not_supported,
         "each router knows only its own sessions; use $listLocalSessions");
  }
  return local_sessions(context, name, spec);
}

Documents cluster_catalog(const ReportContext& context, const Namespace& name, DocView spec) {
  OperationContext& op = context.op;
  Documents entries;
  for (const CollectionInfo& info : collections_in_scope(op, name.database)) {
    entries.push_back(catalog_entry(context, info, spec));
  }
  return entries;
}

struct Report {
  std::string_view stage;
  Documents (*make)(const ReportContext& context, const Namespace& name, DocView spec);
};

constexpr Report reports[] = {
    {"$collStats", coll_stats},
    {"$currentOp", current_op},
    {"$indexStats", index_stats},
    {"$listCatalog", list_catalog},
    {"$listClusterCatalog", cluster_catalog},
    {"$listLocalSessions", local_sessions},
    {"$listSearchIndexes", search_indexes},
    {"$listSessions", all_sessions},
    {"$planCacheStats", plan_cache_stats},
    {"$querySettings", query_settings},
};

}  // namespace

Documents make_report(const ReportContext& context, const Namespace& name, DocView stage) {
  const Element spec = stage.front();
  for (const Report& report : reports) {
    if (report.stage == spec.key) return report.make(context, name, spec.value.as_document());
  }
  fail(code::command_not_supported, "Shale does not support the {} stage", spec.key);
}

}  // namespace shale::server
