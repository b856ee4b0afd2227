#pragma once

// What MongoDB requires of a document before it is stored.

#include "storage/catalog/state.hpp"

namespace shale::storage {

// The document with _id first, made if it has none, and with its empty timestamps filled in if
// asked. Without changes, the result shares nothing and points into `document`.
Document prepare_insert(DocView document, bool fill_timestamps);

// The size and depth of an update's result.
void check_updated(DocView document);

// The collection's validator. `before` is null for an insert.
void check_valid(const CollectionState& state, const DocView* before, DocView after);

}  // namespace shale::storage
