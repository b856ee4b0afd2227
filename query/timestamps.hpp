#pragma once

// The server's clock, as BSON values. Thread-safe.

#include "document/vocabulary.hpp"

namespace shale::query {

Value current_date();
// Above every timestamp that this process has given out before.
Value next_timestamp();

// Timestamp(0, 0) in a top-level field other than _id asks the server for the time.
bool wants_timestamp(Element field);

}  // namespace shale::query
