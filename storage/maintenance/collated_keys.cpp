#include "storage/maintenance/collated_keys.hpp"

#include <spdlog/spdlog.h>

#include <algorithm>

#include "query/collation.hpp"
#include "storage/admin/listing.hpp"
#include "storage/admin/search_indexes.hpp"
#include "storage/maintenance/reindex.hpp"
#include "storage/transaction/sql_transaction.hpp"

namespace shale::storage {
namespace {

// The analyzers of full-text search split and fold words by ICU's character properties.
bool has_keys_from_icu(OperationContext& op, const CollectionInfo& info) {
  if (info.is_view_or_mapped()) return false;
  const auto is_collated = [](const auto& index) { return index.spec.contains("collation"); };
  const auto is_analyzed = [](const SearchIndexInfo& index) {
    return index.latest.type == query::search::text_type;
  };
  return info.collator || std::ranges::any_of(list_indexes(op, info.name), is_collated) ||
         std::ranges::any_of(list_search_indexes(op, info.name), is_analyzed);
}

// Whether it has succeeded for all.
bool rebuild_collated_collections(OperationContext& op) {
  bool succeeded = true;
  for (const DatabaseInfo& database : list_databases(op)) {
    for (const CollectionInfo& info : list_collections(op, database.name)) {
      try {
        if (!has_keys_from_icu(op, info)) continue;
        spdlog::info("ICU has changed, so the keys of {:?} are made anew", info.name.full_name());
        rebuild_indexes(op, info.name);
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

void refresh_collated_keys(OperationContext& op) {
  const Sql version = Sql::text(query::collation_version());
  SqlTransaction survey(op, SqlTransaction::Mode::catalog);
  const Result outdated =
      survey.queue(sql("SELECT FROM shale.icu WHERE version IS DISTINCT FROM {}", version));
  survey.commit();
  if (outdated.empty() || !rebuild_collated_collections(op)) return;
  SqlTransaction txn(op, SqlTransaction::Mode::catalog);
  txn.queue(sql("UPDATE shale.icu SET version = {}", version));
  txn.commit();
}

}  // namespace shale::storage
