#include "translator/index/hint.hpp"

#include <algorithm>

#include "document/compare.hpp"
#include "document/ordered_key.hpp"
#include "document/text.hpp"
#include "translator/index/key_ranges.hpp"

namespace shale::translator {
namespace {

using query::IndexSpec;
using FieldKind = query::IndexField::Kind;

constexpr ErrorCode min_max_needs_hint{51173};
constexpr ErrorCode min_max_unfit_for_index{51174};
constexpr ErrorCode min_max_fields_differ{51176};

bool same_keys(DocView left, DocView right) {
  return std::equal(left.begin(), left.end(), right.begin(), right.end(),
                    [](Element one, Element other) { return one.key == other.key; });
}

std::string bound_key(DocView bound, const IndexSpec& index, const query::Collator* collator) {
  const bool comparable =
      document::same_collation(collator, index.collator.get()) || !holds_text(bound.as_value());
  if (index.wildcard || index.has(FieldKind::text) || !same_keys(bound, index.key_pattern) ||
      !comparable) {
    fail(min_max_unfit_for_index, "The index chosen is not compatible with min/max: {}",
         document::describe(index.key_pattern));
  }
  std::string key;
  auto field = index.fields.begin();
  for (const Element element : bound) {
    document::append_ordered_key(key, element.value, collator,
                                 field++->kind == FieldKind::descending);
  }
  return key;
}

}  // namespace

bool is_natural_hint(ValueView hint) {
  return hint.is_object() && hint.as_document().contains("$natural");
}

std::optional<size_t> hinted_index(ValueView hint, std::span<const IndexFacts> indexes) {
  if (hint.is_missing() || is_natural_hint(hint)) return std::nullopt;
  if (hint.is_object() && hint.as_document().empty()) return std::nullopt;
  std::optional<size_t> found;
  for (size_t i = 0; i < indexes.size(); ++i) {
    const IndexSpec& index = *indexes[i].spec;
    const bool named = hint.is_string() ? hint.as_string() == index.name
                                        : document::equal(hint, index.key_pattern.as_value());
    if (!named || index.hidden) continue;
    if (found) {
      fail(code::index_not_found,
           "Hint matched multiple indexes, must hint by index name. Matched: {} and {}",
           indexes[*found].spec->name, index.name);
    }
    found = i;
  }
  if (!found) fail(code::bad_value, "hint provided does not correspond to an existing index");
  return found;
}

KeyRange min_max_range(const query::Selection& selection, const IndexSpec* index) {
  const DocView min = selection.min;
  const DocView max = selection.max;
  if (!min.empty() && !max.empty() && !same_keys(min, max)) {
    fail(min_max_fields_differ, "min() and max() must have the same field names");
  }
  if (index == nullptr) {
    if (is_natural_hint(selection.hint)) {
      fail(code::no_query_execution_plans, "min and max are incompatible with $natural");
    }
    fail(min_max_needs_hint,
         "When using min()/max() a hint of which index to use must be provided");
  }
  const query::Collator* collator = selection.context->collator.get();
  std::string low = min.empty() ? "" : bound_key(min, *index, collator);
  std::string high = max.empty() ? end_of_keys : bound_key(max, *index, collator);
  if (low >= high) {
    fail(min_not_below_max,
         "The value provided for min() does not come before the value provided for max() in the "
         "hinted index");
  }
  return stored_range(std::move(low), std::move(high));
}

}  // namespace shale::translator
