#pragma once

#include <vector>

#include "document/vocabulary.hpp"
#include "query/path.hpp"

namespace shale::query {

// Which paths a wildcard index holds. Array positions are no part of these paths.
class WildcardProjection {
 public:
  // How much of a path's subtree is held.
  enum class Coverage { none, part, all };

  // `root` is the path before `$**`. If it is empty, `projection` is the index's
  // wildcardProjection, which may be empty too.
  WildcardProjection(const Path& root, DocView projection);

  Coverage coverage(std::string_view dotted) const;
  // Whether a leaf at exactly this path is held.
  bool holds_value_at(std::string_view dotted) const;

  bool operator==(const WildcardProjection&) const = default;

 private:
  void add(const std::string& prefix, DocView projection);

  std::vector<std::string> included_;  // empty: all but the excluded
  std::vector<std::string> excluded_;
};

}  // namespace shale::query
