#pragma once

#include <optional>
#include <string>

#include "query/index/wildcard_projection.hpp"
#include "translator/index/bounds.hpp"

namespace shale::translator {

// The keys of a wildcard field that hold every matching document.
struct WildcardBounds {
  // The filter's path that is looked up.
  std::string path;
  // The leaves' paths, as strings.
  IntervalSet paths;
  // Set if `paths` is one path.
  std::optional<IntervalSet> values;
  bool selective = false;
};

// Picks the best of the paths that the conditions test. Nothing if the index can answer for none:
// it knows nothing of missing fields.
std::optional<WildcardBounds> wildcard_bounds(const query::WildcardProjection& projection,
                                              Conjunction conditions,
                                              const query::Collator* collator, bool same_collation);

}  // namespace shale::translator
