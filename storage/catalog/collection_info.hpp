#pragma once

#include <memory>
#include <vector>

#include "document/collator.hpp"
#include "document/vocabulary.hpp"
#include "mapper/layout_kind.hpp"
#include "query/namespace.hpp"

namespace shale::storage {

using query::Namespace;

// A collection or a view, as listCollections shows it.
struct CollectionInfo {
  Namespace name;
  Value uuid;
  // Storage acts on capped, size, max, validator, validationLevel, validationAction, collation,
  // timeseries, clusteredIndex, expireAfterSeconds, viewOn, mapping, pins and layout, and keeps the
  // rest as given. The last three are Shale's own: see mapper/mapping/mapping.hpp, [{path: "a.b",
  // storage: "whole" or "columns"}], and "folded", which is absent for `paths`.
  Document options;
  std::shared_ptr<const document::Collator> collator;
  // What shardCollection was given. Empty unless the collection is sharded.
  Document shard_key;
  // While it is being converted, {to, waitsFor}. Only storage/admin/listing.hpp fills it in.
  Document conversion;

  mapper::LayoutKind layout() const {
    return options.contains("layout") ? mapper::LayoutKind::folded : mapper::LayoutKind::paths;
  }
  bool is_sharded() const { return !shard_key.empty(); }
  bool is_view() const { return options.contains("viewOn"); }
  bool is_mapped() const { return options.contains("mapping"); }
  bool is_writable_mapping() const { return has_mapping_flag("writable"); }
  bool is_watchable_mapping() const { return has_mapping_flag("watchable"); }
  bool has_mapping_flag(std::string_view flag) const {
    const ValueView value = is_mapped() ? options["mapping"].as_document()[flag] : ValueView();
    return value.is(Type::boolean) && value.as_bool();
  }
  // Whether it has no tables of its own. It is then a view to all but readers, and to the writers
  // and streams that a mapping admits.
  bool is_view_or_mapped() const { return is_view() || is_mapped(); }
  bool is_capped() const {
    return options["capped"].is(Type::boolean) && options["capped"].as_bool();
  }
  bool is_time_series() const { return options.contains("timeseries"); }
  // Whether its natural order is that of _id.
  bool is_clustered() const { return options.contains("clusteredIndex"); }
  // The spec of the index on the root table's idkey: _id_, the clustered index, or a time series'
  // index by time. MongoDB counts only the first among a collection's indexes.
  Document primary_index() const;
  bool has_id_index() const { return !is_view_or_mapped() && !is_time_series() && !is_clustered(); }
  std::string_view type_name() const {
    if (is_view_or_mapped()) return "view";
    return is_time_series() ? "timeseries" : "collection";
  }
};

// Whether a collection of this name is being filled to replace another's documents: for $out, an
// import or a layout conversion. See storage/catalog/upgrade_3/staging.sql.
inline bool is_staging(std::string_view collection) {
  return collection.starts_with("tmp.agg_out.") || collection.starts_with("$conversion ");
}

// The options, with this layout in place of any that they name.
Document in_layout(const Document& options, mapper::LayoutKind kind);
// A new collection's options as they are stored. If they name no layout, `usual` holds.
Document with_layout(const Document& options, mapper::LayoutKind usual);

}  // namespace shale::storage
