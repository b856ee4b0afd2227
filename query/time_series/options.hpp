#pragma once

// The `timeseries` option of a collection. Measurements are stored as documents and not in buckets,
// so granularity and the bucket sizes change nothing here. They are checked and kept all the same,
// so that the collection can go back to MongoDB.

#include <optional>
#include <string_view>

#include "document/vocabulary.hpp"

namespace shale::query {

// Views into the option.
struct TimeSeries {
  std::string_view time_field;
  std::optional<std::string_view> meta_field;
};

// Nothing unless the collection's stored options have `timeseries`.
std::optional<TimeSeries> time_series_of(DocView collection_options);

// The option as it is stored and listed, with its defaults. Throws MongoDB's errors.
Document define_time_series(DocView option);

// The stored option after collMod's, which can only make buckets coarser.
Document changed_time_series(DocView stored, DocView change);

}  // namespace shale::query
