#pragma once

// The values that make up a document's keys in one index, where arrays or a wildcard give it more
// than one key.

#include <functional>
#include <span>
#include <string_view>

#include "query/index/index_spec.hpp"

namespace shale::mapper {

// How far an index field's path has been followed: `value` is what its first `depth` parts lead to.
// The walk stops at the path's end, at an array, or with a missing value.
struct Reach {
  ValueView value;
  size_t depth = 0;
};

// Follows `path` from its part `depth` on, starting in `container`.
Reach follow(ValueView container, const query::Path& path, size_t depth = 0);

// Calls `emit` with one value for each of the index's fields, once for each key. A value is missing
// where the document has none, and undefined for an empty array. Fields that lead through the same
// array advance through it together; different arrays throw CannotIndexParallelArrays. Returns a
// bit for each field that met an array.
uint32_t expand_arrays(const query::IndexSpec& index, std::span<const Reach> fields,
                       const std::function<void(std::span<const Reach>)>& emit);

// Calls `emit` with each leaf that a wildcard index holds, and its path without array positions.
// An empty object is a leaf, and so is an array directly inside another.
void expand_wildcard(const query::WildcardProjection& projection, DocView document,
                     const std::function<void(std::string_view, ValueView)>& emit);

}  // namespace shale::mapper
