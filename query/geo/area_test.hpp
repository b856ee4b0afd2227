#pragma once

#include <optional>

#include "query/geo/plane.hpp"
#include "query/geo/sphere.hpp"
#include "query/match/matcher.hpp"

namespace shale::query::geo {

// $geoWithin or $geoIntersects. A value that is no valid geometry does not pass.
class AreaTest final : public CompiledTest {
 public:
  enum class Relation { within, intersects };

  // `operand` is as in {$geoWithin: operand}. Throws BadValue.
  AreaTest(Relation relation, ValueView operand);

  bool passes(ValueView value) const override;

  // The keys that a passing value may have. Nothing if that kind of index cannot tell.
  std::optional<Cover> cover_on(const Grid& grid) const;
  std::optional<Cover> cover_on_sphere() const;

 private:
  Relation relation_;
  Shape area_;
  // Set unless the area is flat.
  std::optional<Figure> figure_;
};

// A stored value on the sphere. Nothing if it is no valid geometry there.
std::optional<Figure> stored_figure(ValueView value);
// Nothing unless the value is a legacy or a GeoJSON point.
std::optional<Point> stored_point(ValueView value);

}  // namespace shale::query::geo
