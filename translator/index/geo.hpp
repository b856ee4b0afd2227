#pragma once

// Reading 2d and 2dsphere indexes.

#include "translator/index/candidate.hpp"

namespace shale::translator {

// For a geospatial index. It is complete only if a condition asks for a location that the index
// holds. With $near, `ring` narrows its distances further.
Candidate geo_candidate(std::span<const IndexFacts> indexes, size_t index, Conjunction conditions,
                        const query::Collator* collator,
                        const std::optional<query::geo::Ring>& ring = std::nullopt);

// For a selection with $near. Throws MongoDB's errors if no index can answer it.
Candidate near_candidate(const query::Selection& selection, std::span<const IndexFacts> indexes,
                         Conjunction conditions);

}  // namespace shale::translator
