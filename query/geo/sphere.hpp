#pragma once

// Geometry on the sphere, by the S2 library. A build without S2 throws NotImplemented.

#include <memory>

#include "query/geo/cells.hpp"
#include "query/geo/shape.hpp"

namespace shale::query::geo {

// In meters, as MongoDB has it.
constexpr double earth_radius = 6'378'100;

// A shape whose edges are great circles. Its outline is a part of it. Usable from any thread.
class Figure {
 public:
  // The shape must be on earth. Throws BadValue for one that is not valid, such as a ring that
  // crosses itself.
  explicit Figure(const Shape& shape);

  // This one is a cap or has polygons. Each part of `other` must be within one of them.
  bool contains(const Figure& other) const;
  // Neither is a cap, here and in the next two.
  bool intersects(const Figure& other) const;
  // In radians.
  double distance_to(Point point) const;
  // Its keys in a 2dsphere index.
  std::vector<Cell> cells() const;
  // Holds a key of every figure that intersects this one.
  Cover cover() const;

 private:
  struct Parts;
  std::shared_ptr<const Parts> parts_;
};

// Holds a key of every figure with a point from `inner` to `outer` radians away from the center.
Cover ring_cover(Point center, double inner, double outer);

// Throws in a build without S2.
void require_sphere();

}  // namespace shale::query::geo
