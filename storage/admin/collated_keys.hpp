#pragma once

#include "storage/session.hpp"

namespace shale::storage {

// If another version of ICU made the keys of collated indexes and _ids, makes them anew. Lookups
// would otherwise miss, and unique keys repeat. A collection that fails is logged, and is tried
// again at the next start.
void refresh_collated_keys(Session& session);

}  // namespace shale::storage
