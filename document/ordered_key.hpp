#pragma once

// Ordered keys: bytes that sort under memcmp as their values do under compare(), and are equal
// exactly when the values are. No key is a prefix of another, so keys concatenate into compound
// keys, and inverting one's bytes reverses its order. Keys are stored: the encoding is part of the
// format. They cannot be decoded, since 1 and 1.0 have the same key.
//
// A key is a tag byte, from the type's rank, and then:
//   number    nothing for NaN and zero (they have tags of their own, as do the two signs). Else 8
//             bytes: the magnitude rounded down to a double, shifted left, with the low bit set if
//             it was rounded. If so, the exact exponent and coefficient follow. Inverted if
//             negative.
//   string    its bytes (or its collation key) with 0 as 1 1 and 1 as 1 2, and then 0
//   object    for each field its rank's tag, its name as a string and its value's key, and then 0
//   array     its elements' keys, and then 0
//   others    their bytes, big-endian, after their length where length orders first

#include <string>
#include <string_view>

#include "document/view.hpp"

namespace shale::document {

class Collator;

void append_ordered_key(std::string& key, ValueView value, const Collator* collator = nullptr,
                        bool descending = false);

std::string ordered_key(ValueView value, const Collator* collator = nullptr);

// What the key of every string that starts with `prefix` starts with, under no collation.
std::string string_prefix_key(std::string_view prefix);

// The keys of all values with this type's rank are in [rank_begin_key, rank_end_key).
std::string rank_begin_key(Type type);
std::string rank_end_key(Type type);

// The least byte string above all that start with `prefix`, which must not be all 0xFF.
std::string after_prefix(std::string prefix);

}  // namespace shale::document
