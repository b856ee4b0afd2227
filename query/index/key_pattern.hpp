#pragma once

#include "document/vocabulary.hpp"

namespace shale::query {

enum class IndexType { ordered, hashed, wildcard, text };

// The type of index that a client's key pattern asks for. Throws MongoDB's errors, and
// NotImplemented for a geospatial index.
IndexType check_key_pattern(DocView pattern);

}  // namespace shale::query
