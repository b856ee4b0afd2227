#pragma once

#include <cstdint>

#include "query/context.hpp"

namespace shale::query {

// MongoDB's hash of a value, for hashed indexes and $toHashedIndexKey. Numbers are made int64s
// first, so 2, 2.0 and 2.3 collide. Under a collator, a string's sort key is hashed in its place.
int64_t index_hash(ValueView value, const Collator* collator = nullptr);

}  // namespace shale::query
