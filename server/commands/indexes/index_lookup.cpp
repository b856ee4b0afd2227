#include "server/commands/indexes/index_lookup.hpp"

#include "document/compare.hpp"
#include "document/text.hpp"

namespace shale::server {
namespace {

constexpr ErrorCode ambiguous_index_key_pattern{181, "AmbiguousIndexKeyPattern"};

}  // namespace

const Document& find_index(std::span<const storage::IndexInfo> indexes, ValueView name_or_pattern) {
  const std::string_view field = name_or_pattern.is_string() ? "name" : "key";
  const Document* found = nullptr;
  for (const storage::IndexInfo& index : indexes) {
    if (!document::equal(index.spec[field], name_or_pattern)) continue;
    if (found != nullptr) {
      fail(ambiguous_index_key_pattern, "several indexes have the key {}; identify one by name",
           document::describe(name_or_pattern));
    }
    found = &index.spec;
  }
  if (found != nullptr) return *found;
  if (name_or_pattern.is_string()) {
    fail(code::index_not_found, "index not found with name [{}]", name_or_pattern.as_string());
  }
  fail(code::index_not_found, "can't find index with key: {}", document::describe(name_or_pattern));
}

std::vector<std::string> secondary_index_names(std::span<const storage::IndexInfo> indexes) {
  std::vector<std::string> names;
  for (const storage::IndexInfo& index : indexes) {
    if (!index.is_primary) names.emplace_back(index.spec["name"].as_string());
  }
  return names;
}

void check_may_hide(const query::Namespace& name, DocView spec) {
  if (!name.collection.starts_with("system.") || !spec.contains("hidden")) return;
  fail(code::bad_value, "Can't hide index on system collection");
}

}  // namespace shale::server
