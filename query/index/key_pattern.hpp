#pragma once

#include "document/vocabulary.hpp"

namespace shale::query {

enum class IndexType { ordered, hashed, wildcard, text, plane, sphere };

// The type of index that a client's key pattern asks for. Throws MongoDB's errors.
IndexType check_key_pattern(DocView pattern);

}  // namespace shale::query
