#pragma once

// The geometries of documents and of queries, as plain coordinates.

#include <optional>
#include <vector>

#include "document/vocabulary.hpp"

namespace shale::query::geo {

// On the sphere, the longitude and the latitude in degrees.
struct Point {
  double x = 0;
  double y = 0;

  bool operator==(const Point&) const = default;
  bool is_on_earth() const { return x >= -180 && x <= 180 && y >= -90 && y <= 90; }
};

using Line = std::vector<Point>;
// The outer ring, then the holes. A ring does not repeat its first point.
using Polygon = std::vector<Line>;

struct Shape {
  enum class Kind {
    pair,          // a legacy point, [x, y]
    box,           // $box: two opposite corners
    circle,        // $center: a point and `radius`
    flat_polygon,  // $polygon: its corners
    cap,           // $centerSphere: a point and `radius`, in radians
    point,         // GeoJSON's Point
    geo_json,      // any other of GeoJSON's types
  };

  Kind kind = Kind::pair;
  std::vector<Point> points;
  std::vector<Line> lines;
  std::vector<Polygon> polygons;
  double radius = 0;
  // The polygon's inside is to the left of its ring, even if that is the larger part of the earth.
  bool is_wound = false;

  bool is_point() const { return kind == Kind::pair || kind == Kind::point; }
  // Whether it has a meaning on the sphere.
  bool is_on_earth() const {
    return kind == Kind::pair ? points[0].is_on_earth() : kind >= Kind::cap;
  }
};

// All of these throw BadValue. They leave to Figure what takes spherical geometry to check.

// A legacy point or GeoJSON, as a document holds it.
Shape parse_stored_shape(ValueView value);
// $geometry, $box, $center, $centerSphere or $polygon with its operand.
Shape parse_query_shape(Element specifier);
// A legacy point or a GeoJSON Point.
Shape parse_query_point(ValueView value);

// The first two numbers of an array or object that starts with two finite ones.
std::optional<Point> leading_pair(ValueView value);

}  // namespace shale::query::geo
