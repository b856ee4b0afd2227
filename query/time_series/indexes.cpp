#include "query/time_series/indexes.hpp"

#include <algorithm>

#include "document/ordered_key.hpp"
#include "query/index/index_spec.hpp"

namespace shale::query {
namespace {

constexpr ErrorCode wildcard_over_measurements{7246201};

// No filter or sort can name it.
constexpr std::string_view serial_field = "$serial";

bool is_in_meta(const TimeSeries& series, const Path& path) {
  return !path.empty() && path[0] == series.meta_field;
}

void check_indexed_field(const TimeSeries& series, const IndexSpec& index, Element pattern) {
  const Path path(pattern.key);
  if (is_in_meta(series, path)) return;
  const bool is_time = pattern.key == series.time_field;
  if (index_field(pattern).kind == IndexField::Kind::wildcard) {
    fail(wildcard_over_measurements, "a wildcard in a time-series index must be in the metaField");
  }
  if (pattern.value.is_string() && (is_time || pattern.value.as_string() != "2dsphere")) {
    fail(code::cannot_create_index, "a time-series index of type '{}' must be on the metaField",
         pattern.value.as_string());
  }
  if (index.sparse && !is_time) {
    fail(code::invalid_options, "a sparse time-series index must be on the metaField or the time");
  }
}

void check_expiring_index(const TimeSeries& series, const IndexSpec& index) {
  if (index.key_pattern.front().key == series.time_field && index.partial_filter &&
      reads_only_meta(series, *index.partial_filter)) {
    return;
  }
  fail(code::invalid_options,
       "a TTL index of a time-series collection must be on the timeField, with a "
       "partialFilterExpression on the metaField");
}

Value collation_of(const Collator* collator) {
  return collator != nullptr ? Value(collator->spec()) : Value();
}

}  // namespace

Document time_index_spec(const TimeSeries& series, ValueView expire_after_seconds,
                         const Collator* collator) {
  return {{"v", 2},
          {"key", Document{{series.time_field, 1}, {serial_field, 1}}},
          {"name", "_time_"},
          {"expireAfterSeconds", expire_after_seconds},
          {"collation", collation_of(collator)}};
}

std::string time_key(const TimeSeries& series, DocView measurement) {
  const ValueView time = measurement[series.time_field];
  if (!time.is(Type::date)) {
    fail(code::bad_value, "'{}' must be present and contain a valid BSON UTC datetime value",
         series.time_field);
  }
  return document::ordered_key(time, nullptr);
}

std::optional<Document> default_index_spec(const TimeSeries& series, const Collator* collator) {
  if (!series.meta_field) return std::nullopt;
  return Document{{"v", 2},
                  {"key", Document{{*series.meta_field, 1}, {series.time_field, 1}}},
                  {"name", fmt::format("{}_1_{}_1", *series.meta_field, series.time_field)},
                  {"collation", collation_of(collator)}};
}

void check_time_series_index(const TimeSeries& series, const Document& spec) {
  const IndexSpec index(spec);
  if (index.unique || index.prepare_unique || index.key_pattern.contains("_fts")) {
    fail(code::invalid_options, "a time-series collection cannot have unique or text indexes");
  }
  for (const Element pattern : index.key_pattern) check_indexed_field(series, index, pattern);
  if (index.expire_after_seconds) check_expiring_index(series, index);
}

bool reads_only_meta(const TimeSeries& series, const Filter& filter) {
  Dependencies reads;
  filter.add_dependencies(reads);
  return !reads.whole_document &&
         std::all_of(reads.paths.begin(), reads.paths.end(),
                     [&](const Path& path) { return is_in_meta(series, path); });
}

}  // namespace shale::query
