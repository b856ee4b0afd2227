#include "server/commands/collections/kinds.hpp"

#include "document/number.hpp"
#include "query/index/definition.hpp"
#include "query/index/index_spec.hpp"
#include "query/time_series/indexes.hpp"
#include "query/timestamps.hpp"
#include "server/commands/collections/settings.hpp"

namespace shale::server {
namespace {

constexpr ErrorCode clustered_not_unique{5979700};
constexpr ErrorCode clustered_as_flag{5979703};
constexpr ErrorCode clustered_version{5979704};
constexpr ErrorCode clustered_view{6026500};
constexpr ErrorCode clustered_with_size{6049200};
constexpr ErrorCode clustered_with_max{6049204};
constexpr ErrorCode clustered_name_taken{6100906};
constexpr ErrorCode clustered_and_capped{6127800};
constexpr ErrorCode no_such_clustered_index{6243700};

bool is_id_pattern(ValueView key) {
  return key.is_object() && key.as_document().count() == 1 &&
         document::exact_int32(key.as_document()["_id"]) == 1;
}

Document time_series_setting(const Options& options, const Namespace& name) {
  Document setting = query::define_time_series(options.document("timeseries"));
  for (const std::string_view other :
       {"size", "max", "idIndex", "validator", "validationLevel", "validationAction", "viewOn",
        "pipeline", "clusteredIndex", "changeStreamPreAndPostImages"}) {
    if (!options.has(other)) continue;
    fail(code::invalid_options, "'timeseries' is not allowed with '{}'", other);
  }
  if (options.flag("capped")) fail(code::invalid_options, "a time series cannot be capped");
  if (name.collection.starts_with("system.")) {
    fail(code::invalid_namespace, "the name of a time series cannot start with 'system.'");
  }
  return setting;
}

// MongoDB finds the first four also when the option is false.
void refuse_beside_clustered(const Options& options) {
  const auto refuse = [&](std::string_view other, ErrorCode error) {
    if (options.flag(other)) fail(error, "'clusteredIndex' is not allowed with '{}'", other);
  };
  refuse("viewOn", clustered_view);
  refuse("size", clustered_with_size);
  refuse("max", clustered_with_max);
  refuse("capped", clustered_and_capped);
  if (options.flag("clusteredIndex")) refuse("idIndex", code::invalid_options);
}

Value clustered_setting(const Options& options) {
  static constexpr Option clustered_options[] = {
      {.name = "v", .types = TypeSet::numbers(), .fallback = 2},
      {"key", Type::object, true},
      {"name", Type::string},
      {"unique", lenient_flag, true},
  };
  if (!options.has("clusteredIndex")) return {};
  document::require_type("create", "clusteredIndex", options["clusteredIndex"],
                         lenient_flag | Type::object);
  refuse_beside_clustered(options);
  if (!options.flag("clusteredIndex")) return {};
  if (!options["clusteredIndex"].is_object()) {
    fail(clustered_as_flag, "'clusteredIndex' must be {{key: {{_id: 1}}, unique: true}}");
  }
  const Options index("clusteredIndex", options.document("clusteredIndex"), clustered_options);
  if (!index.flag("unique")) fail(clustered_not_unique, "a clustered index must be unique");
  if (!is_id_pattern(index["key"])) {
    fail(code::invalid_index_specification_option, "a clustered index's key must be {{_id: 1}}");
  }
  if (index.integer("v") != 2) fail(clustered_version, "a clustered index's version must be 2");
  return Document{{"v", 2},
                  {"key", index["key"]},
                  {"name", index.has("name") ? index.string("name") : query::id_index_name},
                  {"unique", true}};
}

// The clustered index may be asked for again, also as listIndexes shows it.
Document define_index_of_clustered(const storage::CollectionInfo& info, DocView spec) {
  Document own = info.primary_index();
  if (!is_id_pattern(spec["key"])) {
    if (spec["name"].identical(own["name"])) {
      fail(clustered_name_taken, "that is the name of the clustered index");
    }
    return query::define_index(spec, info.collator.get());
  }
  if (!spec.contains("clustered")) query::define_index(spec, info.collator.get());
  return own;
}

}  // namespace

Document kind_settings(const Options& options, const Namespace& name) {
  if (options.has("timeseries")) {
    const Document series = time_series_setting(options, name);
    return {{"expireAfterSeconds", expiry_setting(options)}, {"timeseries", series}};
  }
  const Value clustered = clustered_setting(options);
  if (options.has("expireAfterSeconds") && clustered.is_missing()) {
    fail(code::invalid_options,
         "'expireAfterSeconds' is only for time-series and clustered collections; use a TTL index");
  }
  return {{"clusteredIndex", clustered}, {"expireAfterSeconds", expiry_setting(options)}};
}

Value expiry_setting(const Options& options) {
  if (!options.has("expireAfterSeconds")) return {};
  const int64_t seconds = options.optional_integer("expireAfterSeconds").value_or(-1);
  if (seconds < 0 || seconds > query::current_date().as_date() / 1000) {
    fail(code::invalid_options, "'expireAfterSeconds' must be from 0 to the seconds since 1970");
  }
  return seconds;
}

Document define_index_for(const storage::CollectionInfo* info, DocView spec) {
  const bool is_clustered = info != nullptr && info->is_clustered();
  if (spec.contains("clustered") && !(is_clustered && is_id_pattern(spec["key"]))) {
    fail(no_such_clustered_index, "only `create` can make a clustered index");
  }
  if (is_clustered) return define_index_of_clustered(*info, spec);
  if (info == nullptr) return query::define_index(spec, nullptr);
  const std::optional<query::TimeSeries> series = query::time_series_of(info->options);
  Document defined = query::define_index(spec, info->collator.get(), !series);
  if (series) query::check_time_series_index(*series, defined);
  return defined;
}

void refuse_time_series(const storage::CollectionInfo& info) {
  if (!info.is_time_series()) return;
  fail(code::command_not_supported_on_view, "{} is a time-series collection, which cannot do this",
       info.name.full_name());
}

}  // namespace shale::server
