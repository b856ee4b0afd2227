#include "server/commands/aggregate/reports.hpp"

#include <unistd.h>

#include <algorithm>
#include <climits>

#include "document/number.hpp"
#include "storage/admin.hpp"

namespace shale::server {
namespace {

using Documents = std::vector<Document>;
using query::Namespace;
using storage::CollectionInfo;
using storage::Session;

constexpr ErrorCode plan_cache_of_missing_collection{50933};

std::string host_name() {
  char name[HOST_NAME_MAX + 1] = {};
  gethostname(name, HOST_NAME_MAX);
  return name;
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

struct Report {
  std::string_view stage;
  Documents (*make)(Session& session, const Namespace& name, DocView spec);
};

constexpr Report reports[] = {
    {"$indexStats", index_stats},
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
