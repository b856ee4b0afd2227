#include <algorithm>

#include "query/time_series/options.hpp"
#include "server/commands/collections/handlers.hpp"
#include "server/commands/collections/kinds.hpp"
#include "server/commands/collections/lookup.hpp"
#include "server/commands/collections/settings.hpp"
#include "server/commands/indexes/index_change.hpp"
#include "storage/admin.hpp"
#include "storage/maintenance/conversion.hpp"

namespace shale::server {
namespace {

constexpr Option coll_mod_options[] = {
    {"index", Type::object},
    {"validator", Type::object},
    {"validationLevel", Type::string},
    {"validationAction", Type::string},
    capped_size_option("cappedSize"),
    capped_count_option("cappedMax"),
    {"changeStreamPreAndPostImages", Type::object},
    {"pin", {Type::object, Type::array}},
    {"layout", Type::string},
    {"viewOn", Type::string},
    {"pipeline", Type::array},
    {"timeseries", Type::object},
    {"expireAfterSeconds", TypeSet::numbers() | Type::string | Type::null},
    {"dryRun", lenient_flag},
    collection_uuid_option,
};

void refuse_options(const Options& options, std::initializer_list<std::string_view> names,
                    std::string_view place) {
  for (const std::string_view name : names) {
    if (options.has(name)) fail(code::invalid_options, "option not supported {}: {}", place, name);
  }
}

void check_applicable(const Options& options, const CollectionInfo& info) {
  if (info.is_mapped()) {
    fail(code::command_not_supported_on_view, "to change a mapping, drop {} and create it again",
         info.name.full_name());
  }
  if (info.is_time_series()) {
    refuse_options(
        options,
        {"validator", "validationLevel", "validationAction", "changeStreamPreAndPostImages"},
        "on a time series");
  } else {
    refuse_options(options, {"timeseries"}, "outside a time series");
  }
  if (!info.is_time_series() && !info.is_clustered()) {
    refuse_options(options, {"expireAfterSeconds"},
                   "outside time-series and clustered collections");
  }
  if (!info.is_capped()) {
    refuse_options(options, {"cappedSize", "cappedMax"}, "on a collection that is not capped");
  }
  if (info.is_view()) {
    refuse_options(options,
                   {"index", "validator", "validationLevel", "validationAction",
                    "changeStreamPreAndPostImages", "pin", "layout"},
                   "on a view");
  } else {
    refuse_options(options, {"viewOn", "pipeline"}, "on a collection");
  }
}

// A dry run is only for making an index unique.
void check_dry_run(const Options& options) {
  const DocView index = options.document("index");
  const auto is_other = [&](const Option& option) {
    return option.name != "index" && option.name != "dryRun" && option.name != "collectionUUID" &&
           options.has(option.name);
  };
  if (!index.contains("unique") || index.count() > 2 ||
      std::any_of(std::begin(coll_mod_options), std::end(coll_mod_options), is_other)) {
    fail(code::invalid_options, "'dryRun' needs an index with unique: true, and no other change");
  }
}

Value or_removed(const Value& setting) {
  return setting.is_missing() ? Value::null() : setting;
}

Document changed_view(Request& request, const Options& options, const CollectionInfo& view) {
  const auto given_or_kept = [&](std::string_view name) {
    return options.has(name) ? options[name] : view.options[name];
  };
  return view_settings(request, view.name, given_or_kept("viewOn").as_string(),
                       given_or_kept("pipeline").as_document(), view.options["collation"]);
}

// The changes that do not depend on the present options, for overlay().
Document plain_changes(Request& request, const Options& options, const CollectionInfo& info) {
  if (options.has("viewOn") || options.has("pipeline")) return changed_view(request, options, info);
  DocBuilder changes;
  const Document validation = validation_settings(request, options, info.name);
  changes.add_all(validation);
  if (options.has("validator") && !validation.contains("validator")) {
    changes.add("validator", Value::null());
  }
  if (options.has("cappedSize")) changes.add("size", capped_limit(options.integer("cappedSize")));
  if (options.has("cappedMax")) {
    changes.add("max", or_removed(capped_limit(options.integer("cappedMax"))));
  }
  if (const ValueView images = options["changeStreamPreAndPostImages"]; !images.is_missing()) {
    changes.add("changeStreamPreAndPostImages", or_removed(pre_and_post_images(images)));
  }
  if (options.has("expireAfterSeconds")) {
    document::require_type("collMod", "expireAfterSeconds", options["expireAfterSeconds"],
                           TypeSet::numbers() | Type::string);
    const bool is_off = options.string("expireAfterSeconds") == "off";
    changes.add("expireAfterSeconds", is_off ? Value::null() : expiry_setting(options));
  }
  return changes.finish();
}

Document changed_options(DocView present, const Options& options, DocView changes) {
  Document result = overlay(present, changes);
  DocBuilder more;
  if (options.has("validator") || options.has("validationLevel") ||
      options.has("validationAction")) {
    if (!result.contains("validationLevel")) more.add("validationLevel", "strict");
    if (!result.contains("validationAction")) more.add("validationAction", "error");
  }
  if (options.has("pin"))
    more.add("pins", or_removed(changed_pins(present["pins"], options["pin"])));
  if (options.has("timeseries") && present.contains("timeseries")) {
    more.add("timeseries", query::changed_time_series(present["timeseries"].as_document(),
                                                      options.document("timeseries")));
  }
  check_encryption_is_enforced(result);
  return overlay(result, more.finish());
}

}  // namespace

void commands::coll_mod(Request& request, DocBuilder& reply) {
  const Namespace name = request.target();
  const Options options = request.options(coll_mod_options);
  const std::optional<CollectionInfo> info = look_up(request, name, options["collectionUUID"]);
  if (!info) fail(code::namespace_not_found, "ns does not exist: {}", name.full_name());
  check_applicable(options, *info);
  if (options.flag("dryRun")) {
    check_dry_run(options);
    return try_index_change(request, *info, options.document("index"));
  }

  // The options are checked before the index changes, so that a refused command changes nothing.
  const Document changes = plain_changes(request, options, *info);
  const auto change = [&](DocView present) { return changed_options(present, options, changes); };
  const bool differs = change(info->options).bytes() != info->options.bytes();
  const Value named = layout_setting(options["layout"]);
  const auto layout =
      named.is_missing() ? std::nullopt : mapper::layout_kind_named(named.as_string());
  if (layout) storage::check_layout_request(*request.op(), name, *layout);
  if (options.has("index")) change_index(request, *info, options.document("index"), reply);
  if (differs) storage::change_options(*request.op(), name, change);
  if (layout) storage::request_layout(*request.op(), name, *layout);
}

}  // namespace shale::server
