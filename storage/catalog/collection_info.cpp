#include "storage/catalog/collection_info.hpp"

#include "document/fields.hpp"
#include "query/index/index_spec.hpp"
#include "query/time_series/indexes.hpp"

namespace shale::storage {

Document CollectionInfo::primary_index() const {
  const ValueView expiry = options["expireAfterSeconds"];
  if (const auto series = query::time_series_of(options)) {
    return query::time_index_spec(*series, expiry, collator.get());
  }
  if (!is_clustered()) return query::id_index_spec(collator.get());
  DocBuilder spec;
  spec.add_all(options["clusteredIndex"].as_document()).add("collation", options["collation"]);
  if (expiry.is_number()) spec.add("expireAfterSeconds", Value::narrowest(expiry.as_integer()));
  return spec.add("clustered", true).finish();
}

Document in_layout(const Document& options, mapper::LayoutKind kind) {
  DocBuilder stored;
  add_all_except(stored, options, "layout");
  if (kind != mapper::LayoutKind::paths) stored.add("layout", mapper::name_of(kind));
  return stored.finish();
}

Document with_layout(const Document& options, mapper::LayoutKind usual) {
  if (CollectionInfo{.options = options}.is_view_or_mapped()) return options;
  const ValueView named = options["layout"];
  return in_layout(
      options, named.is_string() ? mapper::layout_kind_named(named.as_string()).value() : usual);
}

}  // namespace shale::storage
