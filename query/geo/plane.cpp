#include "query/geo/plane.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "document/number.hpp"

namespace shale::query::geo {
namespace {

// A cell's number must not be negative, so the finest grid is one step short of MongoDB's.
constexpr int finest_bits = 31;
// A cover follows an outline with squares of at most this fraction of its size.
constexpr uint64_t outline_steps = 4;

// As in MongoDB, corners and edges along an axis are inside, and of the slanted edges those that
// have the inside to their left.
bool ring_contains(const Line& ring, Point point) {
  bool inside = false;
  Point from = ring.back();
  for (const Point to : ring) {
    const bool is_along_axis = from.x == to.x || from.y == to.y;
    if (point == to || (is_along_axis && bounding_box({.points = {from, to}}).contains(point))) {
      return true;
    }
    if ((from.y < point.y) != (to.y < point.y) &&
        point.x <= from.x + (point.y - from.y) * (to.x - from.x) / (to.y - from.y)) {
      inside = !inside;
    }
    from = to;
  }
  return inside;
}

double grid_option(DocView spec, std::string_view name, double otherwise) {
  return spec[name].is_number() ? document::to_double(spec[name]) : otherwise;
}

Cell interleave(uint64_t x, uint64_t y) {
  uint64_t cell = 0;
  for (int bit = finest_bits - 1; bit >= 0; --bit) {
    cell = cell << 2U | (x >> bit & 1U) << 1U | (y >> bit & 1U);
  }
  return static_cast<Cell>(cell);
}

// A rectangle of a grid's cells, with both ends.
struct Block {
  uint64_t left, bottom, right, top;

  bool meets(const Block& other) const {
    return left <= other.right && other.left <= right && bottom <= other.top && other.bottom <= top;
  }
  bool contains(const Block& other) const {
    return left <= other.left && other.right <= right && bottom <= other.bottom && other.top <= top;
  }
  bool is_fine_for(const Block& outline) const {
    return right - left <=
           std::max(outline.right - outline.left, outline.top - outline.bottom) / outline_steps;
  }
};

void add_squares(const Block& square, const Block& area, const std::optional<Block>& hole,
                 Cover& cover) {
  if (!square.meets(area) || (hole && hole->contains(square))) return;
  const bool follows_area = area.contains(square) || square.is_fine_for(area);
  if (follows_area && (!hole || !hole->meets(square) || square.is_fine_for(*hole))) {
    const CellRange range{interleave(square.left, square.bottom),
                          interleave(square.right, square.top)};
    if (cover.empty() || cover.back().last + 1 != range.first) cover.push_back(range);
    cover.back().last = range.last;
    return;
  }
  const uint64_t half = (square.right - square.left + 1) / 2;
  for (const uint64_t left : {square.left, square.left + half}) {
    for (const uint64_t bottom : {square.bottom, square.bottom + half}) {
      add_squares({left, bottom, left + half - 1, bottom + half - 1}, area, hole, cover);
    }
  }
}

}  // namespace

Box Box::around(Point center, double reach) {
  return {{center.x - reach, center.y - reach}, {center.x + reach, center.y + reach}};
}

bool Box::contains(Point point) const {
  return point.x >= low.x && point.x <= high.x && point.y >= low.y && point.y <= high.y;
}

bool contains_on_plane(const Shape& area, Point point) {
  if (area.kind == Shape::Kind::flat_polygon) return ring_contains(area.points, point);
  if (area.kind == Shape::Kind::circle) {
    return std::hypot(point.x - area.points[0].x, point.y - area.points[0].y) <= area.radius;
  }
  return bounding_box(area).contains(point);
}

Box bounding_box(const Shape& area) {
  Box box = Box::around(area.points[0], area.radius);
  for (const Point point : area.points) {
    box.low = {std::min(box.low.x, point.x), std::min(box.low.y, point.y)};
    box.high = {std::max(box.high.x, point.x), std::max(box.high.y, point.y)};
  }
  return box;
}

Box bounding_box_on_earth(Point center, double radians) {
  constexpr double degree = std::numbers::pi / 180;
  Box box = Box::around(center, radians / degree);
  const double farthest_latitude = std::abs(center.y) + radians / degree;
  const double width =
      farthest_latitude < 90 ? radians / degree / std::cos(farthest_latitude * degree) : 360;
  const bool wraps = std::abs(center.x) + width >= 180;
  box.low.x = wraps ? -180 : center.x - width;
  box.high.x = wraps ? 180 : center.x + width;
  return box;
}

Grid::Grid(DocView index_spec)
    : min_(grid_option(index_spec, "min", -180)), max_(grid_option(index_spec, "max", 180)) {
  const double bits = grid_option(index_spec, "bits", 26);
  if (!(bits >= 1 && bits < 33)) {
    fail(code::invalid_options, "bits for hash must be > 0 and <= 32, but {} was specified", bits);
  }
  if (!(min_ < max_) || !std::isfinite(max_ - min_)) {
    fail(code::invalid_options, "region for hash must be valid and have positive area: [{}, {}]",
         min_, max_);
  }
  bits_ = std::min(static_cast<int>(bits), finest_bits);
}

bool Grid::holds(Point point) const {
  return Box{{min_, min_}, {max_, max_}}.contains(point);
}

uint64_t Grid::step_of(double coordinate) const {
  const double steps = std::ldexp(1, bits_);
  return static_cast<uint64_t>(
      std::clamp((coordinate - min_) / (max_ - min_) * steps, 0.0, steps - 1));
}

Cell Grid::cell_of(Point point) const {
  return interleave(step_of(point.x), step_of(point.y));
}

Cover Grid::cover(const Box& area, const std::optional<Box>& hole) const {
  const uint64_t last = (uint64_t{1} << bits_) - 1;
  // One cell more on each side makes up for rounding in the box.
  const auto before = [&](double edge) { return std::max<uint64_t>(step_of(edge), 1) - 1; };
  const auto after = [&](double edge) { return std::min(step_of(edge) + 1, last); };
  std::optional<Block> inner;
  if (hole && after(hole->low.x) < before(hole->high.x) &&
      after(hole->low.y) < before(hole->high.y)) {
    inner = {after(hole->low.x), after(hole->low.y), before(hole->high.x), before(hole->high.y)};
  }
  Cover cover;
  add_squares({0, 0, last, last},
              {before(area.low.x), before(area.low.y), after(area.high.x), after(area.high.y)},
              inner, cover);
  return cover;
}

}  // namespace shale::query::geo
