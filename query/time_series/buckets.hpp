#pragma once

#include "document/vocabulary.hpp"
#include "query/namespace.hpp"

namespace shale::query {

// mongodump and mongorestore go straight to MongoDB's buckets. Were the name an ordinary one here,
// the first would save an empty time series and the second restore one, both without a word.
inline void refuse_buckets(const Namespace& name) {
  if (!name.collection.starts_with("system.buckets.")) return;
  fail(code::illegal_operation,
       "cannot use {}: Shale keeps time series without buckets. To copy one, use `shale export` "
       "and `shale import`",
       name.full_name());
}

}  // namespace shale::query
