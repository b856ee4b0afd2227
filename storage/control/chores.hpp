#pragma once

// The background work that the shared settings call for.

#include "storage/background/chores.hpp"

namespace shale::storage {

// Brings in the changes that other servers have made to the settings.
extern const Chore settings_refresh;
// Compacts the collections that have much dead space, while autoCompact is on.
extern const Chore auto_compaction;

// Removes the pre- and post-images that are older than changeStreamOptions allows.
void expire_images(Session& session);

}  // namespace shale::storage
