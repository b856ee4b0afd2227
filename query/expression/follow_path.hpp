#pragma once

// Paths as the aggregation language reads them, where a number is a key and never a position.

#include <memory>

#include "document/vocabulary.hpp"
#include "query/path.hpp"

namespace shale::query {

// The value at the path, or a missing one. An array on the way gives an array of what its objects
// have at the rest of the path. `owner` holds the document's bytes, or is null.
Value follow_path(DocView document, const Path& path, const std::shared_ptr<const void>& owner);
Value follow_path(const Value& value, const Path& path);

}  // namespace shale::query
