#pragma once

#include "document/vocabulary.hpp"

namespace shale::transfer::json {

// The value that an Extended JSON object such as {"$oid": "…"} stands for, in version 2 or in the
// legacy spelling. Its own values are unwrapped already. Missing if it is an ordinary object, as a
// DBRef or a query operator is. Throws BadRecord if it is a wrapper with wrong content.
Value unwrap(DocView object);

// Whether unwrap() takes the object for a wrapper.
bool is_wrapper(DocView object);

}  // namespace shale::transfer::json
