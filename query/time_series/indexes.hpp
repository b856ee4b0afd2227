#pragma once

// The indexes of a time-series collection.

#include "query/match/filter.hpp"
#include "query/time_series/options.hpp"

namespace shale::query {

// An _id need not be unique here. In the place of _id_ stands an index that is not listed, whose
// key is the time and then a serial that belongs to no field. It serves ranges of time, sorts by
// time, and the collection's expireAfterSeconds.
Document time_index_spec(const TimeSeries& series, ValueView expire_after_seconds,
                         const Collator* collator);

// The start of a measurement's key in that index.
std::string time_key(const TimeSeries& series, DocView measurement);

// The index that a new collection gets if it has a metaField.
std::optional<Document> default_index_spec(const TimeSeries& series, const Collator* collator);

// Throws MongoDB's errors if the collection cannot have an index with this stored spec.
void check_time_series_index(const TimeSeries& series, const Document& spec);

// Whether all that the filter reads is the metaField, or within it.
bool reads_only_meta(const TimeSeries& series, const Filter& filter);

}  // namespace shale::query
