#pragma once

// Changes to BSON that keep it valid. A changed byte nearly always breaks a length, and then no
// parser of queries would see the input.

#include <cstdint>
#include <string>
#include <string_view>

#include "document/vocabulary.hpp"

// libFuzzer's own mutation of bytes, in place. Returns the new size.
extern "C" size_t LLVMFuzzerMutate(uint8_t* data, size_t size, size_t max_size);

namespace shale::fuzz {

// The empty document if the bytes are not valid.
DocView as_bson(std::string_view bytes);

// Drops, repeats, renames, wraps or replaces one element, at any depth.
Document mutate(DocView document, uint32_t seed);
// Puts an element of `donor` beside one of `host`, or in its place.
Document graft(DocView host, DocView donor, uint32_t seed);
// For inputs that are not BSON: puts a stretch of `donor` somewhere in `host`.
std::string splice(std::string_view host, std::string_view donor, uint32_t seed);

}  // namespace shale::fuzz
