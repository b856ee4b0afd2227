// $derivative and $integral, of an input against the field that the stage sorts by.

#include "document/number.hpp"
#include "query/accumulator/sliding_sum.hpp"
#include "query/numeric/arithmetic.hpp"
#include "query/window/frame.hpp"

namespace shale::query::window {
namespace {

constexpr ErrorCode integrand_of_wrong_type{5423900};
constexpr ErrorCode integral_unit_needs_date{5423901};
constexpr ErrorCode integral_needs_number{5423902};
constexpr ErrorCode unit_too_long{5490710};
constexpr ErrorCode derivative_unit_needs_date{5624900};
constexpr ErrorCode derivative_date_needs_unit{5624901};
constexpr ErrorCode derivative_needs_number{5624902};
constexpr ErrorCode derivative_input_nullish{5624903};

// How many milliseconds the result's unit has, if the sort field is a date.
using UnitMillis = std::optional<int64_t>;

struct Point {
  explicit Point(ValueView pair) : x(pair.as_document().at(0)), y(pair.as_document().at(1)) {}

  Value x;
  Value y;
};

Value difference(const Value& to, const Value& from) {
  return numeric::subtract(as_number(to), as_number(from));
}

// The points in a window, or only its two ends if none will leave it.
class Curve : public accumulator::Sliding {
 public:
  Curve(UnitMillis unit, bool slides) : unit_(unit), slides_(slides) {}

  void add(ValueView value) override {
    if (!slides_ && points_.size() == 2) points_.pop_back();
    points_.emplace_back(value);
  }
  void remove(ValueView /*value*/) override { points_.pop_front(); }
  size_t bytes() const override { return sizeof *this + points_.size() * sizeof(Point); }

 protected:
  UnitMillis unit_;
  bool slides_;
  std::deque<Point> points_;
};

// The slope between the window's ends.
class Derivative final : public Curve {
 public:
  using Curve::Curve;

  Value result() override {
    if (points_.empty()) return Value::null();
    const Point& first = points_.front();
    const Point& last = points_.back();
    check(first);
    check(last);
    const Value run = difference(last.x, first.x);
    if (!document::is_truthy(run)) return Value::null();
    const Value slope = numeric::divide(difference(last.y, first.y), run);
    return unit_ ? numeric::multiply(slope, Value(*unit_)) : slope;
  }

 private:
  void check(const Point& point) const {
    if (unit_.has_value() != point.x.is(Type::date)) {
      fail(unit_ ? derivative_unit_needs_date : derivative_date_needs_unit,
           "$derivative takes a 'unit' if, and only if, the sortBy field is a date");
    }
    if (!as_number(point.x).is_number()) {
      fail(derivative_needs_number, "$derivative expects the sortBy field to be numeric");
    }
    if (!as_number(point.y).is_number()) {
      fail(point.y.is_nullish() ? derivative_input_nullish : code::type_mismatch,
           "$derivative's input must be a number or a date, not {}", type_name(point.y.type()));
    }
  }
};

// The area under the straight lines between neighbouring points.
class Integral final : public Curve {
 public:
  using Curve::Curve;

  void add(ValueView value) override {
    const Point point(value);
    check(point);
    if (has_nan(point)) ++nans_;
    if (!points_.empty()) area_.add(trapezoid(points_.back(), point));
    Curve::add(value);
  }

  void remove(ValueView value) override {
    if (has_nan(points_[0])) --nans_;
    if (points_.size() > 1) area_.remove(trapezoid(points_[0], points_[1]));
    Curve::remove(value);
  }

  Value result() override {
    if (points_.empty()) return Value::null();
    if (nans_ > 0) return std::numeric_limits<double>::quiet_NaN();
    return unit_ ? numeric::divide(area_.total(), Value(*unit_)) : area_.total();
  }

 private:
  static bool has_nan(const Point& point) {
    return document::is_nan(point.x) || document::is_nan(point.y);
  }

  static Value trapezoid(const Point& left, const Point& right) {
    if (has_nan(left) || has_nan(right)) return 0;
    const Value width = difference(right.x, left.x);
    return numeric::divide(numeric::multiply(numeric::add(left.y, right.y), width), Value(2.0));
  }

  void check(const Point& point) const {
    if (!as_number(point.x).is_number() || !point.y.is_number()) {
      fail(integrand_of_wrong_type,
           "$integral needs a numeric input, sorted by a number or a date");
    }
    if (unit_.has_value() != point.x.is(Type::date)) {
      fail(unit_ ? integral_unit_needs_date : integral_needs_number,
           "$integral takes a 'unit' if, and only if, the sortBy field is a date");
    }
  }

  accumulator::SlidingSum area_;
  int64_t nans_ = 0;
};

UnitMillis parse_unit(ValueView spec) {
  if (spec.is_missing()) return std::nullopt;
  if (!spec.is_string()) fail(code::failed_to_parse, "'unit' must be a string");
  const calendar::Unit unit = calendar::parse_unit(spec.as_string());
  if (unit > calendar::Unit::week) fail(unit_too_long, "unit must be 'week' or smaller");
  return calendar::millis_in(unit);
}

template <typename Kind>
Function parse_curve(const Spec& spec) {
  const UnitMillis unit = parse_unit(named_arguments(spec, {"input", "unit"})["unit"]);
  Expression input = required_expression(spec, "input");
  const bool slides = Bounds(spec).slides();
  Expression point{.kind = Expression::Kind::array};
  point.operands = {sole_sort_field(spec), std::move(input)};
  return framed(spec, std::move(point), [=] { return std::make_unique<Kind>(unit, slides); });
}

}  // namespace

Function parse_derivative(const Spec& spec) {
  Function function = parse_curve<Derivative>(spec);
  if (spec.window.is_missing()) {
    fail(code::failed_to_parse, "$derivative requires explicit window bounds");
  }
  return function;
}

Function parse_integral(const Spec& spec) {
  return parse_curve<Integral>(spec);
}

}  // namespace shale::query::window
