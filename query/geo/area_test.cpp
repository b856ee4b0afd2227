#include "query/geo/area_test.hpp"

#include "document/text.hpp"

namespace shale::query::geo {
namespace {

Shape parse_area(ValueView operand) {
  if (!operand.is_object()) fail(code::bad_value, "geometry must be an object");
  std::optional<Shape> area;
  for (const Element specifier : operand.as_document()) {
    if (specifier.key != "$uniqueDocs") area = parse_query_shape(specifier);
  }
  if (!area) fail(code::bad_value, "geo query doesn't have any geometry");
  return *area;
}

// The first tests spare most other values the cost of an exception.
std::optional<Shape> shape_if_valid(ValueView value) {
  if (const std::optional<Point> pair = leading_pair(value)) return Shape{.points = {*pair}};
  if (!value.is_object() || !value.as_document().contains("type")) return std::nullopt;
  try {
    return parse_stored_shape(value);
  } catch (const Error&) {
    return std::nullopt;
  }
}

}  // namespace

std::optional<Figure> stored_figure(ValueView value) {
  const std::optional<Shape> shape = shape_if_valid(value);
  if (!shape || !shape->is_on_earth() || shape->is_wound) return std::nullopt;
  try {
    return Figure(*shape);
  } catch (const Error&) {
    return std::nullopt;
  }
}

std::optional<Point> stored_point(ValueView value) {
  const std::optional<Shape> shape = shape_if_valid(value);
  return shape && shape->is_point() ? std::optional(shape->points[0]) : std::nullopt;
}

AreaTest::AreaTest(Relation relation, ValueView operand)
    : relation_(relation), area_(parse_area(operand)) {
  if (area_.is_on_earth()) figure_.emplace(area_);
  const bool has_inside =
      area_.kind == Shape::Kind::geo_json ? !area_.polygons.empty() : !area_.is_point();
  if (relation == Relation::within ? !has_inside : !figure_) {
    fail(code::bad_value, "{} not supported with provided geometry: {}",
         relation == Relation::within ? "$geoWithin" : "$geoIntersects",
         document::describe(operand));
  }
}

bool AreaTest::passes(ValueView value) const {
  if (!figure_) {
    const std::optional<Point> point = stored_point(value);
    return point && contains_on_plane(area_, *point);
  }
  const std::optional<Figure> stored = stored_figure(value);
  if (!stored) return false;
  if (relation_ == Relation::within) return figure_->contains(*stored);
  if (area_.kind == Shape::Kind::cap) return stored->distance_to(area_.points[0]) <= area_.radius;
  return figure_->intersects(*stored);
}

std::optional<Cover> AreaTest::cover_on(const Grid& grid) const {
  if (!figure_) return grid.cover(bounding_box(area_));
  if (area_.kind != Shape::Kind::cap) return std::nullopt;
  return grid.cover(bounding_box_on_earth(area_.points[0], area_.radius));
}

std::optional<Cover> AreaTest::cover_on_sphere() const {
  return figure_ ? std::optional(figure_->cover()) : std::nullopt;
}

}  // namespace shale::query::geo
