#pragma once

#include <cstdint>

#include "query/context.hpp"

namespace shale::query {

// MongoDB's hash of a value, for $toHashedIndexKey. Numbers are made int64s first, so 2, 2.0 and
// 2.3 collide.
int64_t value_hash(ValueView value);

// The same for the keys of a hashed index. Under a collator, a string's sort key is hashed in its
// place. A decimal of 1e34 or more in size counts as 0, since stored keys were made so. No query
// notices, because only numbers that are int64s are looked up by their hash.
int64_t index_hash(ValueView value, const Collator* collator = nullptr);

}  // namespace shale::query
