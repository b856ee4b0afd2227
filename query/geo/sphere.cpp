#ifdef SHALE_HAS_S2

#include "query/geo/sphere.hpp"

#include <absl/base/config.h>
// With this, Abseil's B-trees would have another layout here than in the library.
#undef ABSL_HAVE_ADDRESS_SANITIZER

#include <s2/mutable_s2shape_index.h>
#include <s2/s2boolean_operation.h>
#include <s2/s2cap.h>
#include <s2/s2closest_edge_query.h>
#include <s2/s2latlng.h>
#include <s2/s2point_vector_shape.h>
#include <s2/s2polygon.h>
#include <s2/s2polyline.h>
#include <s2/s2region_coverer.h>
#include <s2/s2shape_index_buffered_region.h>

#include <algorithm>
#include <numbers>
#include <set>

namespace shale::query::geo {
namespace {

// A point's key is a leaf cell. Any other figure has a few cells of at most this level, which are
// about 150 m wide. This is a part of the stored format.
constexpr int finest_figure_level = 16;
constexpr int cells_of_figure = 8;
constexpr int cells_of_search = 16;

// What is closer than this many radians touches: 6 micrometers, far above the rounding errors.
constexpr double touching = 1e-12;

S2Point to_s2(Point point) {
  return S2LatLng::FromDegrees(point.y, point.x).ToPoint();
}

std::vector<S2Point> to_s2(const Line& line) {
  std::vector<S2Point> points;
  for (const Point point : line) points.push_back(to_s2(point));
  return points;
}

template <typename Geometry>
void require_valid(const Geometry& geometry, std::string_view what) {
  S2Error error;
  if (geometry.FindValidationError(&error)) {
    fail(code::bad_value, "{} is not valid: {}", what, error.text());
  }
}

std::unique_ptr<S2Polygon> make_polygon(const Polygon& rings, bool is_wound) {
  std::vector<std::unique_ptr<S2Loop>> loops;
  for (const Line& ring : rings) {
    S2Loop& loop = *loops.emplace_back(std::make_unique<S2Loop>(to_s2(ring), S2Debug::DISABLE));
    require_valid(loop, "Loop");
    if (!is_wound) loop.Normalize();
    if (loops.size() > 1 && !loops[0]->Contains(loop)) {
      fail(code::bad_value, "Secondary loops not contained by first exterior loop");
    }
  }
  auto polygon = std::make_unique<S2Polygon>(std::move(loops), S2Debug::DISABLE);
  require_valid(*polygon, "Polygon");
  for (int i = 1; i < polygon->num_loops(); ++i) {
    if (polygon->loop(i)->depth() != 1) fail(code::bad_value, "Polygon holes cannot be nested");
  }
  return polygon;
}

S2Cap make_cap(const S2Point& center, double radians) {
  return {center, S1Angle::Radians(std::min(radians, std::numbers::pi))};
}

S2RegionCoverer make_coverer(int cells, int finest_level = S2CellId::kMaxLevel) {
  S2RegionCoverer::Options options;
  options.set_max_cells(cells);
  options.set_max_level(finest_level);
  return S2RegionCoverer(options);
}

// A face's cells all have the same sign, so the cast keeps their order.
Cell to_cell(S2CellId id) {
  return static_cast<Cell>(id.id());
}

// The keys within these cells, and those of the larger cells around them.
Cover keys_meeting(const S2CellUnion& cells) {
  Cover cover;
  std::set<S2CellId> larger;
  for (const S2CellId cell : cells) {
    cover.push_back({to_cell(cell.range_min()), to_cell(cell.range_max())});
    for (int level = std::min(cell.level() - 1, finest_figure_level); level >= 0; --level) {
      larger.insert(cell.parent(level));
    }
  }
  for (const S2CellId cell : larger) cover.push_back({to_cell(cell), to_cell(cell)});
  return cover;
}

bool touches(const S2ShapeIndex& index, S2ClosestEdgeQuery::Target&& target) {
  return S2ClosestEdgeQuery(&index).IsDistanceLess(&target, S1ChordAngle::Radians(touching));
}

}  // namespace

struct Figure::Parts {
  // Whether `test` holds for one of the polygons.
  template <typename Test>
  bool in_a_polygon(const Test& test) const {
    return std::any_of(polygons.begin(), polygons.end(),
                       [&](const auto& polygon) { return test(polygon->index()); });
  }

  bool encloses(const S2Point& point) const {
    if (radius) return S1Angle(points[0], point).radians() <= *radius;
    return in_a_polygon([&](const S2ShapeIndex& polygon) {
      return touches(polygon, S2ClosestEdgeQuery::PointTarget(point));
    });
  }

  bool encloses(const S2ShapeIndex& part) const {
    if (radius) {
      S2ClosestEdgeQuery::PointTarget antipode(-points[0]);
      return S2ClosestEdgeQuery(&part).GetDistance(&antipode).radians() >=
             std::numbers::pi - *radius;
    }
    S2BooleanOperation::Options closed;
    closed.set_polygon_model(S2BooleanOperation::PolygonModel::CLOSED);
    return in_a_polygon([&](const S2ShapeIndex& polygon) {
      return S2BooleanOperation::Contains(polygon, part, closed);
    });
  }

  bool has_only_polygons() const { return points.empty() && lines.empty(); }
  bool is_lone_point() const { return points.size() == 1 && lines.empty() && polygons.empty(); }

  std::vector<S2Point> points;
  std::vector<std::unique_ptr<S2Polyline>> lines;
  std::vector<std::unique_ptr<S2Polygon>> polygons;
  // Set for a cap.
  std::optional<double> radius;
  MutableS2ShapeIndex whole;
};

Figure::Figure(const Shape& shape) {
  auto parts = std::make_shared<Parts>();
  parts->points = to_s2(shape.points);
  if (shape.kind == Shape::Kind::cap) parts->radius = shape.radius;
  if (!shape.points.empty()) parts->whole.Add(std::make_unique<S2PointVectorShape>(parts->points));
  for (const Line& line : shape.lines) {
    parts->lines.push_back(std::make_unique<S2Polyline>(to_s2(line), S2Debug::DISABLE));
    require_valid(*parts->lines.back(), "LineString");
    parts->whole.Add(std::make_unique<S2Polyline::Shape>(parts->lines.back().get()));
  }
  for (const Polygon& rings : shape.polygons) {
    parts->polygons.push_back(make_polygon(rings, shape.is_wound));
    parts->whole.Add(std::make_unique<S2Polygon::Shape>(parts->polygons.back().get()));
  }
  parts_ = std::move(parts);
}

bool Figure::contains(const Figure& other) const {
  for (const S2Point& point : other.parts_->points) {
    if (!parts_->encloses(point)) return false;
  }
  for (const auto& line : other.parts_->lines) {
    MutableS2ShapeIndex part;
    part.Add(std::make_unique<S2Polyline::Shape>(line.get()));
    if (!parts_->encloses(part)) return false;
  }
  return std::all_of(other.parts_->polygons.begin(), other.parts_->polygons.end(),
                     [&](const auto& polygon) { return parts_->encloses(polygon->index()); });
}

bool Figure::intersects(const Figure& other) const {
  if (other.parts_->is_lone_point()) {
    return touches(parts_->whole, S2ClosestEdgeQuery::PointTarget(other.parts_->points[0]));
  }
  // As in MongoDB, polygons that only share a border do not intersect.
  if (parts_->has_only_polygons() && other.parts_->has_only_polygons()) {
    return parts_->in_a_polygon([&](const S2ShapeIndex& mine) {
      return other.parts_->in_a_polygon(
          [&](const S2ShapeIndex& its) { return S2BooleanOperation::Intersects(mine, its); });
    });
  }
  return touches(parts_->whole, S2ClosestEdgeQuery::ShapeIndexTarget(&other.parts_->whole));
}

double Figure::distance_to(Point point) const {
  const S2Point from = to_s2(point);
  if (parts_->is_lone_point()) return S1Angle(from, parts_->points[0]).radians();
  S2ClosestEdgeQuery query(&parts_->whole);
  S2ClosestEdgeQuery::PointTarget target(from);
  // The query's own distance is a chord's, which loses digits.
  return S1Angle(from, query.Project(from, query.FindClosestEdge(&target))).radians();
}

std::vector<Cell> Figure::cells() const {
  if (parts_->is_lone_point()) return {to_cell(S2CellId(parts_->points[0]))};
  const S2ShapeIndexBufferedRegion region(&parts_->whole, S1ChordAngle::Radians(touching));
  std::vector<Cell> cells;
  for (const S2CellId id : make_coverer(cells_of_figure, finest_figure_level).GetCovering(region)) {
    cells.push_back(to_cell(id));
  }
  return cells;
}

Cover Figure::cover() const {
  S2RegionCoverer coverer = make_coverer(cells_of_search);
  if (parts_->radius) {
    return keys_meeting(
        coverer.GetCovering(make_cap(parts_->points[0], *parts_->radius + touching)));
  }
  return keys_meeting(coverer.GetCovering(
      S2ShapeIndexBufferedRegion(&parts_->whole, S1ChordAngle::Radians(touching))));
}

Cover ring_cover(Point center, double inner, double outer) {
  // A cap is measured by its chord, which near the antipode is this coarse.
  constexpr double slack = 1e-7;
  S2RegionCoverer coverer = make_coverer(cells_of_search);
  const S2CellUnion disc = coverer.GetCovering(make_cap(to_s2(center), outer + slack));
  if (inner <= 2 * slack) return keys_meeting(disc);
  return keys_meeting(
      disc.Difference(coverer.GetInteriorCovering(make_cap(to_s2(center), inner - slack))));
}

void require_sphere() {}

}  // namespace shale::query::geo

#endif
