#pragma once

#include <cstdint>
#include <limits>
#include <vector>

namespace shale::query::geo {

// A geospatial index numbers the cells of a space-filling curve, so that an area is a few ranges.
using Cell = int64_t;

struct CellRange {
  Cell first;
  Cell last;
};

using Cover = std::vector<CellRange>;

// Distances from `inner` to `outer`, both included.
struct Ring {
  double inner = 0;
  double outer = std::numeric_limits<double>::infinity();
};

}  // namespace shale::query::geo
