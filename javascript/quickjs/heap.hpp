#pragma once

// The memory that scripts hold. At the limit the process exits, and the server reports why. So no
// script can catch the error, and the engine never has to recover from a failed allocation.

#include <quickjs/quickjs.h>

#include "document/vocabulary.hpp"

namespace shale::javascript {

void limit_heap(size_t bytes);

// A runtime whose memory counts.
JSRuntime* new_counted_runtime();
// The same document, which counts until it and all that shares its bytes are gone.
Document counted(const Document& document);

}  // namespace shale::javascript
