#pragma once

#include "document/vocabulary.hpp"

namespace shale::server {

// The document after the `diff` of an oplog entry with $v: 2. A replay may meet a document that is
// newer than the entry. So, as in MongoDB, a diff of a missing field does nothing, and one of a
// value of another type makes it null: a later entry sets it right. Throws FailedToParse.
Document apply_diff(DocView document, DocView diff);

}  // namespace shale::server
