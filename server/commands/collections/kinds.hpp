#pragma once

// What sets time-series and clustered collections apart, for the commands that define collections
// and indexes.

#include "server/request.hpp"

namespace shale::server {

// timeseries, clusteredIndex and expireAfterSeconds as they are stored, from the options of
// `create`. Throws for other options that do not go with them.
Document kind_settings(const Options& options, const Namespace& name);

// The collection option expireAfterSeconds as it is stored.
Value expiry_setting(const Options& options);

// define_index() for this collection, which is null if it is yet to be created.
Document define_index_for(const storage::CollectionInfo* info, DocView spec);

// Throws CommandNotSupportedOnView for a time-series collection, as MongoDB does where it treats
// one as the view of its buckets.
void refuse_time_series(const storage::CollectionInfo& info);

}  // namespace shale::server
