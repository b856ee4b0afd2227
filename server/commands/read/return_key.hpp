#pragma once

#include "storage/collection.hpp"

namespace shale::server {

// find's `returnKey`: in place of each document, its key in the index that the selection uses, or
// {} if it uses none. Stored keys cannot be decoded, so they are made again from the documents.
// That is refused where a document could have several, or the key is not the value.
query::StreamPtr find_index_keys(storage::Collection& collection, query::Selection selection);

}  // namespace shale::server
