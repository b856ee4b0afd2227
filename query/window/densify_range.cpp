#include "query/window/densify_range.hpp"

#include "document/compare.hpp"
#include "document/number.hpp"
#include "document/options.hpp"
#include "query/numeric/arithmetic.hpp"

namespace shale::query::window {
namespace {

constexpr ErrorCode value_of_wrong_type{5733201};
constexpr ErrorCode step_not_positive{5733401};
constexpr ErrorCode bounds_descend{5733402};
constexpr ErrorCode bounds_not_two{5733403};
constexpr ErrorCode bounds_of_wrong_type{5733404};
constexpr ErrorCode date_bound_with_other{5733405};
constexpr ErrorCode number_bound_with_other{5733406};
constexpr ErrorCode number_bounds_with_unit{5733409};
constexpr ErrorCode date_bounds_without_unit{5733410};
constexpr ErrorCode bounds_and_step_differ{5876900};
constexpr ErrorCode bound_of_wrong_type{5946800};
constexpr ErrorCode unknown_bounds{5946802};
constexpr ErrorCode value_disagrees_with_unit{6053600};
constexpr ErrorCode date_step_not_whole{6586400};

constexpr document::Option range_options[] = {
    {.name = "step", .types = TypeSet::numbers(), .required = true},
    {"unit", Type::string},
    {.name = "bounds", .required = true},
};

void check_stated_bounds(const DensifyRange& range) {
  const ValueView lower = range.lower;
  const ValueView upper = range.upper;
  if (document::compare(lower, upper) > 0) fail(bounds_descend, "The bounds must be ascending");
  if (lower.is_number()) {
    if (range.unit) fail(number_bounds_with_unit, "Numeric bounds may not have a unit");
    if (!upper.is_number())
      fail(number_bound_with_other, "Both bounds must be numbers, or neither");
    if (lower.type() != upper.type() || lower.type() != range.step.type()) {
      fail(bounds_and_step_differ, "Upper bound, lower bound, and step must have the same type");
    }
  } else if (lower.is(Type::date)) {
    if (!upper.is(Type::date)) fail(date_bound_with_other, "Both bounds must be dates, or neither");
    if (!range.unit) fail(date_bounds_without_unit, "Bounds that are dates need a unit");
  } else {
    fail(bound_of_wrong_type, "Explicit bounds must be numeric or dates");
  }
}

DensifyRange::Extent extent_named(std::string_view name) {
  if (name == "full") return DensifyRange::Extent::full;
  if (name == "partition") return DensifyRange::Extent::partition;
  fail(unknown_bounds, "Bounds string must either be 'full' or 'partition'");
}

}  // namespace

DensifyRange::DensifyRange(DocView spec) {
  const document::Options options("$densify.range", spec, range_options);
  step = options["step"];
  if (document::compare(step, Value(0)) <= 0) {
    fail(step_not_positive, "The step of a range must be a strictly positive number");
  }
  if (options.has("unit")) {
    if (!document::exact_int64(step)) fail(date_step_not_whole, "A step of time must be whole");
    unit = calendar::parse_unit(options.string("unit"));
  }
  const ValueView bounds = options["bounds"];
  if (bounds.is_string()) {
    extent = extent_named(bounds.as_string());
    return;
  }
  if (!bounds.is_array()) {
    fail(bounds_of_wrong_type, "The bounds must be 'full', 'partition', or an array of two values");
  }
  if (bounds.as_document().count() != 2) fail(bounds_not_two, "There must be exactly two bounds");
  lower = bounds.as_document().at(0);
  upper = bounds.as_document().at(1);
  check_stated_bounds(*this);
}

void DensifyRange::check(ValueView value) const {
  if (!value.is_number() && !value.is(Type::date)) {
    fail(value_of_wrong_type, "Densify field type must be numeric or a date");
  }
  if (unit.has_value() != value.is(Type::date)) {
    fail(value_disagrees_with_unit, "$densify takes a unit if, and only if, its field is a date");
  }
}

Value DensifyRange::after(ValueView value) const {
  if (!unit) return numeric::add(value, step);
  return Value::date(calendar::add_units(value.as_date(), *document::exact_int64(step), *unit));
}

}  // namespace shale::query::window
