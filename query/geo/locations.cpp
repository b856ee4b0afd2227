#include "query/geo/locations.hpp"

#include "document/number.hpp"
#include "document/text.hpp"
#include "query/geo/sphere.hpp"
#include "query/match/traversal.hpp"

namespace shale::query::geo {
namespace {

constexpr ErrorCode not_a_coordinate_pair{13026};
constexpr ErrorCode point_off_grid{13027};
constexpr ErrorCode single_coordinate{13068};
constexpr ErrorCode cannot_extract_geo_keys{16755};
constexpr ErrorCode location_expected{16804};

bool has_fields(ValueView value) {
  return value.is_array() || value.is_object();
}

bool is_list_of_locations(ValueView value) {
  return has_fields(value) && !value.as_document().front().value.is_number();
}

std::vector<ValueView> values_at(DocView document, const Path& path) {
  std::vector<ValueView> values;
  match::any_reached(document.as_value(), path, match::Leaf::array_only, [&](ValueView value) {
    if (!value.is_missing()) values.push_back(value);
    return false;
  });
  return values;
}

Cell grid_cell(ValueView location, const Grid& grid) {
  std::vector<double> numbers;
  for (const Element element : location.as_document()) {
    if (numbers.size() == 2 || !element.value.is_number()) break;
    numbers.push_back(document::to_double(element.value));
  }
  if (numbers.size() < 2) {
    fail(location.as_document().count() == 1 ? single_coordinate : not_a_coordinate_pair,
         "geo values must be 'legacy coordinate pairs' for 2d indexes: {}",
         document::describe(location));
  }
  const Point point{numbers[0], numbers[1]};
  if (!grid.holds(point)) {
    fail(point_off_grid, "point not in interval of [ {}, {} ]: {}", grid.min(), grid.max(),
         document::describe(location));
  }
  return grid.cell_of(point);
}

std::vector<Cell> figure_cells(ValueView location) {
  const Shape shape = parse_stored_shape(location);
  if (!shape.is_on_earth()) fail(code::bad_value, "longitude/latitude is out of bounds");
  if (shape.is_wound) fail(code::bad_value, "can't index geometry with strict winding order");
  return Figure(shape).cells();
}

}  // namespace

std::vector<ValueView> locations_at(DocView document, const Path& path) {
  std::vector<ValueView> locations;
  for (const ValueView value : values_at(document, path)) {
    if (!value.is_array() || !is_list_of_locations(value)) {
      locations.push_back(value);
      continue;
    }
    for (const Element element : value.as_document()) locations.push_back(element.value);
  }
  return locations;
}

std::vector<Cell> grid_cells(DocView document, const Path& path, const Grid& grid) {
  std::vector<Cell> cells;
  for (const ValueView value : values_at(document, path)) {
    if (!has_fields(value)) continue;
    if (!is_list_of_locations(value)) {
      cells.push_back(grid_cell(value, grid));
      continue;
    }
    for (const auto [key, location] : value.as_document()) {
      if (!has_fields(location)) {
        fail(location_expected, "location object expected, location array not in correct format");
      }
      if (!location.as_document().empty()) cells.push_back(grid_cell(location, grid));
    }
  }
  return cells;
}

std::vector<Cell> sphere_cells(DocView document, const Path& path) {
  const std::vector<ValueView> locations = values_at(document, path);
  std::vector<Cell> cells;
  for (const ValueView location : locations) {
    const bool is_blank = location.is(Type::null) || location.is(Type::undefined) ||
                          (has_fields(location) && location.as_document().empty());
    if (is_blank && locations.size() == 1) break;
    try {
      for (const Cell cell : figure_cells(location)) cells.push_back(cell);
    } catch (const Error& error) {
      if (error.code() != code::bad_value) throw;
      fail(cannot_extract_geo_keys, "Can't extract geo keys from {}: {}",
           document::describe(location), error.what());
    }
  }
  return cells;
}

}  // namespace shale::query::geo
