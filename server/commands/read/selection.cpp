#include "server/commands/read/selection.hpp"

#include "document/number.hpp"
#include "query/metadata.hpp"

namespace shale::server {
namespace {

// {$natural: 1} or {$natural: -1}, from a hint or a sort that has that key.
Value natural_order(DocView spec, std::string_view option) {
  const auto direction = exact_int32(spec["$natural"]);
  if (spec.count() != 1 || (direction != 1 && direction != -1)) {
    fail(code::bad_value, "$natural {} must stand alone, and be set to 1 or -1", option);
  }
  return Document{{"$natural", *direction}};
}

}  // namespace

Value parse_hint(ValueView hint) {
  if (hint.is_missing() || hint.is_string()) return hint;
  if (!hint.is_object()) fail(code::failed_to_parse, "Hint must be a string or an object");
  const DocView pattern = hint.as_document();
  if (pattern.empty()) return {};
  return pattern.contains("$natural") ? natural_order(pattern, "hint") : Value(hint);
}

query::Selection make_selection(Request& request, const storage::Collection& collection,
                                const SelectionOptions& options) {
  query::Selection selection{.hint = parse_hint(options.hint)};
  selection.context = request.context(options.collation, collection.info(), options.allow_disk_use);
  selection.filter = query::Filter(options.filter, selection.context);
  selection.context = query::offering(selection.context, selection.filter.metadata());
  if (selection.filter.near() != nullptr) query::order_by_distance(selection);
  return selection;
}

void set_sort(query::Selection& selection, DocView sort) {
  if (sort.empty()) return;
  if (!sort.contains("$natural")) {
    selection.sort = query::parse_sort(sort, selection.filter.metadata());
    selection.with_metadata = query::sorts_by_metadata(selection.sort);
    return;
  }
  const Value order = natural_order(sort, "sort");
  if (!selection.hint.is_missing() && !selection.hint.identical(order)) {
    fail(code::bad_value, "a $natural sort allows no hint but $natural in the same direction");
  }
  selection.hint = order;
}

}  // namespace shale::server
