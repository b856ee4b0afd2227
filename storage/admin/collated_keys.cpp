#include "storage/admin/collated_keys.hpp"

#include <spdlog/spdlog.h>

#include <algorithm>

#include "query/collation.hpp"
#include "storage/admin.hpp"
#include "storage/upkeep.hpp"
#include "storage/work.hpp"

namespace shale::storage {
namespace {

bool has_collated_keys(Session& session, const CollectionInfo& info) {
  if (info.is_read_only()) return false;
  const auto is_collated = [](const auto& index) { return index.spec.contains("collation"); };
  return info.collator || std::ranges::any_of(list_indexes(session, info.name), is_collated);
}

// Whether it has succeeded for all.
bool rebuild_collated_collections(Session& session) {
  bool succeeded = true;
  for (const DatabaseInfo& database : list_databases(session)) {
    for (const CollectionInfo& info : list_collections(session, database.name)) {
      try {
        if (!has_collated_keys(session, info)) continue;
        spdlog::info("ICU has changed, so the keys of {:?} are made anew", info.name.full_name());
        rebuild_indexes(session, info.name);
      } catch (const Error& error) {
        spdlog::error("the collated keys of {:?} are out of date: {:?}", info.name.full_name(),
                      error.what());
        succeeded = false;
      }
    }
  }
  return succeeded;
}

}  // namespace

void refresh_collated_keys(Session& session) {
  const Sql version = Sql::text(query::collation_version());
  Work survey(session, Work::Mode::catalog);
  const Result outdated =
      survey.queue(sql("SELECT FROM shale.icu WHERE version IS DISTINCT FROM {}", version));
  survey.commit();
  if (outdated.empty() || !rebuild_collated_collections(session)) return;
  Work work(session, Work::Mode::catalog);
  work.queue(sql("UPDATE shale.icu SET version = {}", version));
  work.commit();
}

}  // namespace shale::storage
