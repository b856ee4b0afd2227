#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "query/path.hpp"

namespace shale::query::projection {

// A projection's paths with their common prefixes merged. Each leaf is one entry.
struct Node {
  enum class Collision { none, with_prefix, with_same_or_longer };

  // Adds the leaf of an entry, unless its path collides with another's.
  Collision add(const Path& path, size_t entry, bool computed);

  // The child's place in `children`.
  std::optional<size_t> find(std::string_view name) const {
    const auto found = places.find(name);
    return found == places.end() ? std::nullopt : std::optional(found->second);
  }

  std::string key;
  // Of a leaf: its place among the entries.
  std::optional<size_t> entry;
  // Whether this or a node below it makes a value, even where the input has none.
  bool computes = false;
  // In the order in which they were added.
  std::vector<Node> children;
  std::map<std::string, size_t, std::less<>> places;
};

}  // namespace shale::query::projection
