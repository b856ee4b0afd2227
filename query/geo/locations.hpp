#pragma once

// The places that a document holds at a path, for an index's keys and for distances.

#include <vector>

#include "query/geo/cells.hpp"
#include "query/geo/plane.hpp"
#include "query/path.hpp"

namespace shale::query::geo {

// The values at the path. An array that is not itself a point stands for its elements.
std::vector<ValueView> locations_at(DocView document, const Path& path);

// The keys of a field of a 2d or a 2dsphere index: none if the document has no location there.
// Throws MongoDB's errors for what the index cannot hold.
std::vector<Cell> grid_cells(DocView document, const Path& path, const Grid& grid);
std::vector<Cell> sphere_cells(DocView document, const Path& path);

}  // namespace shale::query::geo
