#include "query/index/conflicts.hpp"

#include <algorithm>

#include "document/compare.hpp"
#include "document/text.hpp"
#include "query/index/index_spec.hpp"

namespace shale::query {
namespace {

// Options in which two indexes may differ and still hold the same keys. They cannot both exist.
constexpr std::string_view secondary_options[] = {
    "hidden",           "expireAfterSeconds", "storageEngine", "weights",
    "default_language", "language_override",  "prepareUnique", "sqlIndex"};

bool same_condition(const Condition& left, const Condition& right, const Collator* collator) {
  const auto same = [&](const Condition& one, const Condition& other) {
    return same_condition(one, other, collator);
  };
  return left.kind == right.kind && left.path == right.path && left.types == right.types &&
         document::equal(left.operand, right.operand, collator) &&
         std::is_permutation(left.children.begin(), left.children.end(), right.children.begin(),
                             right.children.end(), same);
}

bool same_partial_filter(const IndexSpec& left, const IndexSpec& right) {
  if (!left.partial_filter || !right.partial_filter) {
    return left.partial_filter.has_value() == right.partial_filter.has_value();
  }
  return same_condition(left.partial_filter->root(), right.partial_filter->root(),
                        left.collator.get());
}

// What MongoDB calls the signature: all that tells one index from another.
bool same_signature(const IndexSpec& left, const IndexSpec& right) {
  return document::equal(left.key_pattern.as_value(), right.key_pattern.as_value()) &&
         left.unique == right.unique && left.sparse == right.sparse &&
         left.wildcard == right.wildcard &&
         document::same_collation(left.collator.get(), right.collator.get()) &&
         same_partial_filter(left, right);
}

bool same_secondary_options(const IndexSpec& left, const IndexSpec& right) {
  return std::all_of(
      std::begin(secondary_options), std::end(secondary_options),
      [&](std::string_view name) { return document::equal(left.spec[name], right.spec[name]); });
}

[[noreturn]] void clash(ErrorCode error, std::string_view reason, const IndexSpec& wanted,
                        const IndexSpec& existing) {
  fail(error, "{}. Requested index: {}, existing index: {}", reason,
       document::describe(wanted.spec), document::describe(existing.spec));
}

bool already_exists(const IndexSpec& wanted, const std::vector<IndexSpec>& indexes) {
  for (const IndexSpec& index : indexes) {
    if (index.name != wanted.name) continue;
    if (!same_signature(index, wanted)) {
      clash(code::index_key_specs_conflict,
            "An existing index has the same name as the requested index", wanted, index);
    }
    if (same_secondary_options(index, wanted)) return true;
    clash(code::index_options_conflict,
          "An equivalent index already exists with the same name but different options", wanted,
          index);
  }
  for (const IndexSpec& index : indexes) {
    if (same_signature(index, wanted)) {
      clash(code::index_options_conflict,
            "Index already exists with a different name: " + index.name, wanted, index);
    }
    if (index.has(IndexField::Kind::text) && wanted.has(IndexField::Kind::text)) {
      clash(code::index_options_conflict, "Only one text index per collection is allowed", wanted,
            index);
    }
  }
  return false;
}

}  // namespace

std::vector<Document> new_indexes(std::span<const Document> existing,
                                  std::span<const Document> wanted) {
  std::vector<IndexSpec> indexes(existing.begin(), existing.end());
  std::vector<Document> added;
  for (const Document& spec : wanted) {
    IndexSpec index(spec);
    if (already_exists(index, indexes)) continue;
    if (indexes.size() >= max_indexes) {
      fail(code::cannot_create_index, "a collection cannot have more than {} indexes", max_indexes);
    }
    indexes.push_back(std::move(index));
    added.push_back(spec);
  }
  return added;
}

}  // namespace shale::query
