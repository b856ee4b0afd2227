#pragma once

#include "query/time_series/options.hpp"
#include "server/commands/write/statement.hpp"

namespace shale::server {

// Throws InvalidOptions unless MongoDB allows the statement on a time-series collection. That is
// any unsorted delete, and a multi update that reads and changes nothing but the metaField. Storage
// counts on it: a measurement's time, which is in its key, never changes.
void check_time_series_write(const query::TimeSeries& series, const Statement& statement,
                             const query::Filter& filter);

}  // namespace shale::server
