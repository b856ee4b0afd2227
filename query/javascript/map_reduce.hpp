#pragma once

#include <optional>

#include "query/javascript/script.hpp"
#include "query/stream.hpp"

namespace shale::query::javascript {

struct MapReduce {
  Script map;
  Script reduce;
  std::optional<Script> finalize;
};

// {_id: key, value} for each key that `map` emits, in the order of the keys. The pairs are sorted
// under the context's collation, on disk if they are many.
StreamPtr map_reduce(StreamPtr input, MapReduce scripts, const ContextPtr& context);

}  // namespace shale::query::javascript
