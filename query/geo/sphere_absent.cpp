// Stands in for sphere.cpp where there is no S2. No Figure can be made.

#ifndef SHALE_HAS_S2

#include "query/geo/sphere.hpp"

namespace shale::query::geo {
namespace {

[[noreturn]] void refuse_without_s2() {
  fail(code::not_implemented,
       "this build of Shale has no spherical geometry: it was made without the S2 library");
}

}  // namespace

Figure::Figure(const Shape& /*shape*/) {
  refuse_without_s2();
}

bool Figure::contains(const Figure& /*other*/) const {
  refuse_without_s2();
}

bool Figure::intersects(const Figure& /*other*/) const {
  refuse_without_s2();
}

double Figure::distance_to(Point /*point*/) const {
  refuse_without_s2();
}

std::vector<Cell> Figure::cells() const {
  refuse_without_s2();
}

Cover Figure::cover() const {
  refuse_without_s2();
}

Cover ring_cover(Point /*center*/, double /*inner*/, double /*outer*/) {
  refuse_without_s2();
}

void require_sphere() {
  refuse_without_s2();
}

}  // namespace shale::query::geo

#endif
