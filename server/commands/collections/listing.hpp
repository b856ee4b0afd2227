#pragma once

#include "storage/catalog/collection_info.hpp"

namespace shale::server {

// The collection's or view's entry in listCollections. `info.layout` shows a folded collection's
// layout. Like other defaults, the server's `usual_layout` is left out of the options, so that
// programs which compare them, or pass them to MongoDB, see only what they set.
Document describe_collection(const storage::CollectionInfo& info, std::string_view usual_layout,
                             bool name_only = false);

}  // namespace shale::server
