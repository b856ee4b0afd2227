#include "server/commands/collections/stats.hpp"

#include <algorithm>
#include <filesystem>

#include "config/settings.hpp"
#include "document/number.hpp"
#include "server/commands/collections/handlers.hpp"
#include "server/commands/collections/lookup.hpp"
#include "server/services.hpp"
#include "storage/admin.hpp"
#include "storage/maintenance/compact.hpp"

namespace shale::server {
namespace {

using storage::CollectionStats;

constexpr Option coll_stats_options[] = {scale_option, {"verbose", lenient_flag}};
constexpr Option db_stats_options[] = {scale_option, {"freeStorage", lenient_flag}};

int64_t index_bytes(const CollectionStats& stats) {
  int64_t bytes = 0;
  for (const CollectionStats::IndexSize& index : stats.indexes) bytes += index.bytes;
  return bytes;
}

int64_t integer_setting(const CollectionInfo& info, std::string_view name) {
  return document::exact_int64(info.options[name]).value_or(0);
}

struct DatabaseStats {
  int64_t collections = 0;
  int64_t views = 0;
  int64_t objects = 0;
  int64_t data_size = 0;
  int64_t storage_size = 0;
  int64_t indexes = 0;
  int64_t index_size = 0;
  storage::FreeSpace free;
};

DatabaseStats database_stats(storage::OperationContext& op, const std::string& database,
                             bool with_free_space) {
  DatabaseStats total;
  for (const CollectionInfo& info : storage::list_collections(op, database)) {
    if (info.is_view_or_mapped()) ++total.views;
    const std::optional<CollectionStats> stats = storage::collection_stats(op, info.name);
    if (!stats) continue;
    ++total.collections;
    total.objects += stats->count;
    total.data_size += stats->data_size;
    total.storage_size += stats->storage_size;
    total.indexes += static_cast<int64_t>(stats->indexes.size());
    total.index_size += index_bytes(*stats);
    if (!with_free_space) continue;
    const storage::FreeSpace free = storage::estimate_free_space(op, info.name);
    total.free.in_tables += free.in_tables;
    total.free.in_indexes += free.in_indexes;
  }
  return total;
}

// Only the private cluster's disk is known.
std::optional<std::filesystem::space_info> disk_space(const config::Settings& settings) {
  if (!settings.postgres.empty()) return std::nullopt;
  std::error_code error;
  const std::filesystem::space_info space = std::filesystem::space(settings.data_dir, error);
  return error ? std::nullopt : std::optional(space);
}

}  // namespace

Document storage_stats(storage::OperationContext& op, const CollectionInfo& info, int64_t scale) {
  scale = std::min<int64_t>(scale, std::numeric_limits<int32_t>::max());
  const auto scaled = [&](int64_t bytes) { return Value::narrowest(bytes / scale); };
  const CollectionStats stats =
      storage::collection_stats(op, info.name).value_or(CollectionStats());

  DocBuilder figures;
  const Value count = Value::narrowest(stats.count);
  const Value average = stats.count > 0 ? Value::narrowest(stats.data_size / stats.count) : Value();
  figures.add("size", scaled(stats.data_size));
  if (info.is_time_series()) {
    // Tools know a time series by this field, and by the lack of the other two.
    figures.add("timeseries",
                Document{{"measurementCount", count}, {"avgMeasurementSize", average}});
  } else {
    figures.add("count", count).add("avgObjSize", average);
  }
  figures.add("storageSize", scaled(stats.storage_size)).add("capped", info.is_capped());
  if (info.is_capped()) {
    figures.add("max", Value::narrowest(integer_setting(info, "max")));
    figures.add("maxSize", scaled(integer_setting(info, "size")));
  }
  figures.add("nindexes", static_cast<int32_t>(stats.indexes.size()))
      .add("totalIndexSize", scaled(index_bytes(stats)))
      .add("totalSize", scaled(stats.storage_size + index_bytes(stats)))
      .open("indexSizes");
  for (const auto& index : stats.indexes) figures.add(index.name, scaled(index.bytes));
  return figures.close().add("scaleFactor", Value::narrowest(scale)).finish();
}

void commands::coll_stats(Request& request, DocBuilder& reply) {
  const Namespace name = request.target();
  const Options options = request.options(coll_stats_options);
  const CollectionInfo info = look_up(request, name).value_or(CollectionInfo{name});
  refuse_view(info);
  reply.add("ns", name.full_name());
  reply.add_all(storage_stats(*request.op(), info, options.integer("scale")));
}

void commands::db_stats(Request& request, DocBuilder& reply) {
  const Options options = request.options(db_stats_options);
  const int64_t scale = options.integer("scale");
  const auto ratio = [](int64_t bytes, int64_t divisor) {
    return divisor == 0 ? 0.0 : static_cast<double>(bytes) / static_cast<double>(divisor);
  };
  const DatabaseStats stats =
      database_stats(*request.op(), request.database(), options.flag("freeStorage"));
  reply.add("db", request.database())
      .add("collections", stats.collections)
      .add("views", stats.views)
      .add("objects", stats.objects)
      .add("avgObjSize", ratio(stats.data_size, stats.objects))
      .add("dataSize", ratio(stats.data_size, scale))
      .add("storageSize", ratio(stats.storage_size, scale))
      .add("indexes", stats.indexes)
      .add("indexSize", ratio(stats.index_size, scale))
      .add("totalSize", ratio(stats.storage_size + stats.index_size, scale))
      .add("scaleFactor", scale);
  if (const auto disk = disk_space(request.services().settings)) {
    reply.add("fsUsedSize", ratio(static_cast<int64_t>(disk->capacity - disk->available), scale))
        .add("fsTotalSize", ratio(static_cast<int64_t>(disk->capacity), scale));
  }
  if (!options.flag("freeStorage")) return;
  reply.add("freeStorageSize", ratio(stats.free.in_tables, scale))
      .add("indexFreeStorageSize", ratio(stats.free.in_indexes, scale))
      .add("totalFreeStorageSize", ratio(stats.free.total(), scale));
}

}  // namespace shale::server
