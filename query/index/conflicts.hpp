#pragma once

#include <span>
#include <vector>

#include "document/vocabulary.hpp"

namespace shale::query {

constexpr size_t max_indexes = 64;

// Those of the `wanted` specs that are not there yet. All come from define_index(). Throws
// MongoDB's errors if one clashes with an existing index or an earlier wanted one, or is one too
// many.
std::vector<Document> new_indexes(std::span<const Document> existing,
                                  std::span<const Document> wanted);

}  // namespace shale::query
