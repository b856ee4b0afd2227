#pragma once

#include <optional>

#include "server/request.hpp"

namespace shale::server {

// The `out` option of mapReduce, where it names a collection.
struct MapReduceOutput {
  enum class Mode { replace, merge, reduce };

  Mode mode;
  Namespace name;
  bool names_database = false;
};

// Nothing for {inline: 1}. Throws MongoDB's errors.
std::optional<MapReduceOutput> parse_map_reduce_output(ValueView out, const std::string& database);

}  // namespace shale::server
