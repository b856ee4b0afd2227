#pragma once

#include <span>

#include "document/vocabulary.hpp"
#include "query/path.hpp"

namespace shale::query::window {

struct Assignment {
  const Path* path;
  Value value;  // missing removes the field
};

// The document with each value at its path, placed as $addFields would place it. No path may start
// with another.
Document with_values(DocView document, std::span<const Assignment> assignments);

}  // namespace shale::query::window
