#include "server/commands/write/time_series.hpp"

#include "query/time_series/indexes.hpp"

namespace shale::server {
namespace {

[[noreturn]] void refuse_on_time_series(std::string_view what) {
  fail(code::invalid_options, "Cannot perform {} on a time-series collection", what);
}

// `update` is an object of operators, which parse_update() has accepted.
bool changes_only_meta(const query::TimeSeries& series, DocView update) {
  const auto is_meta = [&](std::string_view path) {
    return path.substr(0, path.find('.')) == series.meta_field;
  };
  for (const auto [name, fields] : update) {
    for (const auto [path, operand] : fields.as_document()) {
      if (!is_meta(path) || (name == "$rename" && !is_meta(operand.as_string()))) return false;
    }
  }
  return true;
}

}  // namespace

void check_time_series_write(const query::TimeSeries& series, const Statement& statement,
                             const query::Filter& filter) {
  if (!statement.sort.empty()) refuse_on_time_series("a write with a sort");
  if (statement.is_delete()) return;
  const ValueView update = statement.change.update;
  if (!statement.multi) refuse_on_time_series("a non-multi update");
  if (statement.upsert) refuse_on_time_series("an upsert");
  if (update.is_array()) refuse_on_time_series("a pipeline update");
  if (filter.has_expression()) refuse_on_time_series("an update with $expr");
  if (!series.meta_field || !query::reads_only_meta(series, filter) ||
      !changes_only_meta(series, update.as_document())) {
    refuse_on_time_series("an update that reads or changes anything but the metaField");
  }
}

}  // namespace shale::server
