#pragma once

// Geometry on the plane, and the grid of a 2d index.

#include <optional>

#include "query/geo/cells.hpp"
#include "query/geo/shape.hpp"

namespace shale::query::geo {

struct Box {
  Point low;
  Point high;

  static Box around(Point center, double reach);
  bool contains(Point point) const;
};

// For a box, a circle or a flat polygon.
bool contains_on_plane(const Shape& area, Point point);
Box bounding_box(const Shape& area);
// In degrees, of all that is within `radians` of a point on the sphere.
Box bounding_box_on_earth(Point center, double radians);

// A square, cut `bits` times in each direction. Cells are numbered along a Z-order curve.
class Grid {
 public:
  // Reads `min`, `max` and `bits`. Throws InvalidOptions.
  explicit Grid(DocView index_spec);

  bool holds(Point point) const;
  Cell cell_of(Point point) const;
  // At least the cells of the points that are in `area` and not in `hole`.
  Cover cover(const Box& area, const std::optional<Box>& hole = std::nullopt) const;

  double min() const { return min_; }
  double max() const { return max_; }

 private:
  uint64_t step_of(double coordinate) const;

  double min_;
  double max_;
  int bits_;
};

}  // namespace shale::query::geo
