#include "query/geo/shape.hpp"

#include <algorithm>
#include <cmath>

#include "document/number.hpp"
#include "document/text.hpp"

namespace shale::query::geo {
namespace {

constexpr std::string_view wound_crs = "urn:x-mongodb:crs:strictwinding:EPSG:4326";

[[noreturn]] void refuse_shape(std::string_view reason, ValueView value) {
  fail(code::bad_value, "{}: {}", reason, document::describe(value));
}

bool is_container(ValueView value) {
  return value.is_array() || value.is_object();
}

std::vector<ValueView> members(ValueView container) {
  std::vector<ValueView> values;
  if (!is_container(container)) return values;
  for (const Element element : container.as_document()) values.push_back(element.value);
  return values;
}

bool looks_like_pair(ValueView value) {
  return value.is_array() || (value.is_object() && value.as_document().front().value.is_number());
}

Point position(ValueView value) {
  const std::optional<Point> point = leading_pair(value);
  if (!point) refuse_shape("a point must be an array or object of two finite numbers", value);
  return *point;
}

Point exact_pair(ValueView value) {
  const Point point = position(value);
  if (value.as_document().count() > 2) refuse_shape("a point must have only two numbers", value);
  return point;
}

Point on_earth(Point point) {
  if (point.is_on_earth()) return point;
  fail(code::bad_value, "longitude/latitude is out of bounds, lng: {} lat: {}", point.x, point.y);
}

std::vector<ValueView> nonempty_list(ValueView value) {
  if (!value.is_array() || value.as_document().empty()) {
    refuse_shape("GeoJSON needs a non-empty array here", value);
  }
  return members(value);
}

Line positions(ValueView value) {
  Line line;
  for (const ValueView each : nonempty_list(value)) {
    if (!each.is_array()) refuse_shape("GeoJSON coordinates must be an array", each);
    line.push_back(on_earth(position(each)));
  }
  line.erase(std::unique(line.begin(), line.end()), line.end());
  return line;
}

Line line_string(ValueView value) {
  Line line = positions(value);
  if (line.size() < 2) refuse_shape("GeoJSON LineString must have at least 2 vertices", value);
  return line;
}

Polygon rings(ValueView value) {
  Polygon polygon;
  for (const ValueView each : nonempty_list(value)) {
    Line& ring = polygon.emplace_back(positions(each));
    if (ring.front() != ring.back()) refuse_shape("Loop is not closed", each);
    ring.pop_back();
    if (ring.size() < 3) refuse_shape("Loop must have at least 3 different vertices", each);
  }
  return polygon;
}

// Checks the coordinate reference system.
bool asks_for_winding(DocView geo_json, bool may_ask) {
  const ValueView crs = geo_json["crs"];
  if (crs.is_missing()) return false;
  const DocView fields = crs.is_object() ? crs.as_document() : DocView();
  const ValueView properties = fields["properties"];
  const ValueView name = properties.is_object() ? properties.as_document()["name"] : ValueView();
  if (!fields["type"].is_string() || fields["type"].as_string() != "name" || !name.is_string()) {
    refuse_shape("a GeoJSON CRS must be {type: 'name', properties: {name: <string>}}", crs);
  }
  if (name.as_string() == "EPSG:4326" || name.as_string() == "urn:ogc:def:crs:OGC:1.3:CRS84") {
    return false;
  }
  if (name.as_string() != wound_crs) refuse_shape("Unknown CRS name", name);
  if (!may_ask) refuse_shape("Strict winding order is only supported by polygon", crs);
  return true;
}

std::string_view type_of(DocView geo_json) {
  return geo_json["type"].is_string() ? geo_json["type"].as_string() : "";
}

void add_geometry(DocView geo_json, Shape& shape) {
  const std::string_view type = type_of(geo_json);
  const ValueView coordinates = geo_json["coordinates"];
  shape.is_wound |= asks_for_winding(geo_json, type == "Polygon");
  if (type == "Point") {
    shape.points.push_back(on_earth(position(coordinates)));
  } else if (type == "MultiPoint") {
    for (const Point point : positions(coordinates)) shape.points.push_back(point);
  } else if (type == "LineString") {
    shape.lines.push_back(line_string(coordinates));
  } else if (type == "MultiLineString") {
    for (const ValueView line : nonempty_list(coordinates))
      shape.lines.push_back(line_string(line));
  } else if (type == "Polygon") {
    shape.polygons.push_back(rings(coordinates));
  } else if (type == "MultiPolygon") {
    for (const ValueView each : nonempty_list(coordinates)) shape.polygons.push_back(rings(each));
  } else {
    refuse_shape("unknown GeoJSON type", geo_json.as_value());
  }
}

Shape parse_geo_json(DocView geo_json) {
  Shape shape{type_of(geo_json) == "Point" ? Shape::Kind::point : Shape::Kind::geo_json};
  if (type_of(geo_json) != "GeometryCollection") {
    add_geometry(geo_json, shape);
    if (shape.is_wound && shape.polygons[0].size() > 1) {
      refuse_shape("a polygon with strict winding order cannot have holes", geo_json.as_value());
    }
    return shape;
  }
  for (const ValueView member : nonempty_list(geo_json["geometries"])) {
    if (!member.is_object()) refuse_shape("a GeometryCollection must hold objects", member);
    add_geometry(member.as_document(), shape);
    if (shape.is_wound) refuse_shape("a GeometryCollection allows no strict winding order", member);
  }
  return shape;
}

Shape parse_round(Shape::Kind kind, ValueView operand) {
  const std::vector<ValueView> parts = members(operand);
  if (parts.size() != 2) refuse_shape("a circle must be a center and a radius", operand);
  const Point center = exact_pair(parts[0]);
  if (!parts[1].is_number() || !(document::to_double(parts[1]) >= 0)) {
    refuse_shape("radius must be a non-negative number", parts[1]);
  }
  return {.kind = kind,
          .points = {kind == Shape::Kind::cap ? on_earth(center) : center},
          .radius = document::to_double(parts[1])};
}

}  // namespace

std::optional<Point> leading_pair(ValueView value) {
  if (!is_container(value)) return std::nullopt;
  std::optional<double> x;
  for (const Element element : value.as_document()) {
    if (!element.value.is_number()) break;
    const double number = document::to_double(element.value);
    if (!std::isfinite(number)) break;
    if (x) return Point{*x, number};
    x = number;
  }
  return std::nullopt;
}

Shape parse_stored_shape(ValueView value) {
  if (!is_container(value)) refuse_shape("geo element must be an array or object", value);
  if (looks_like_pair(value)) return {.points = {position(value)}};
  return parse_geo_json(value.as_document());
}

Shape parse_query_shape(Element specifier) {
  const auto [name, operand] = specifier;
  if (!is_container(operand)) refuse_shape("a geo specifier needs an array or object", operand);
  if (name == "$center") return parse_round(Shape::Kind::circle, operand);
  if (name == "$centerSphere") return parse_round(Shape::Kind::cap, operand);
  if (name == "$geometry") {
    return looks_like_pair(operand) ? parse_query_point(operand)
                                    : parse_geo_json(operand.as_document());
  }
  std::vector<ValueView> corners = members(operand);
  if (name == "$box") {
    corners.resize(2);
    return {Shape::Kind::box, {exact_pair(corners[0]), exact_pair(corners[1])}};
  }
  if (name != "$polygon") fail(code::bad_value, "unknown geo specifier: {}", name);
  if (corners.size() < 3) refuse_shape("Polygon must have at least 3 points", operand);
  Shape polygon{Shape::Kind::flat_polygon};
  for (const ValueView corner : corners) polygon.points.push_back(exact_pair(corner));
  return polygon;
}

Shape parse_query_point(ValueView value) {
  if (!value.is_object() || looks_like_pair(value)) return {.points = {exact_pair(value)}};
  if (value.as_document().contains("type") && type_of(value.as_document()) != "Point") {
    refuse_shape("expected a GeoJSON Point", value);
  }
  asks_for_winding(value.as_document(), false);
  return {Shape::Kind::point, {on_earth(position(value.as_document()["coordinates"]))}};
}

}  // namespace shale::query::geo
