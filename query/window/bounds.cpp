#include "query/window/bounds.hpp"

#include "document/compare.hpp"
#include "document/number.hpp"
#include "query/numeric/arithmetic.hpp"

namespace shale::query::window {
namespace {

using Kind = Bounds::End::Kind;

constexpr ErrorCode ends_reversed{5339900};
constexpr ErrorCode documents_need_sort{5339901};
constexpr ErrorCode range_needs_one_sort_field{5339902};
constexpr ErrorCode date_needs_unit{5429413};
constexpr ErrorCode key_not_a_number{5429414};
constexpr ErrorCode key_not_a_date{5429513};
constexpr ErrorCode range_needs_ascending_sort{8947401};

[[noreturn]] void reject(std::string_view reason) {
  fail(code::failed_to_parse, "{}", reason);
}

}  // namespace

Bounds::Bounds(const Spec& spec) {
  if (spec.window.is_missing()) return;
  if (!spec.window.is_object()) reject("'window' field must be an object");
  const DocView window = spec.window.as_document();
  if (window.empty()) return;
  const ValueView unit = window["unit"];

  if (window.contains("documents") && window.count() == 1) {
    parse_ends(window["documents"], Kind::documents, spec.context);
    if (!spec.is_ordered && (slides() || upper_.kind != Kind::unbounded)) {
      fail(documents_need_sort, "Document-based bounds require a sortBy");
    }
    return;
  }
  if (!window.contains("range") || window.count() != (unit.is_missing() ? 1 : 2)) {
    reject("'window' must have either 'documents', or 'range' with an optional 'unit'");
  }
  if (!unit.is_missing()) {
    if (!unit.is_string()) reject("'unit' must be a string");
    unit_ = calendar::parse_unit(unit.as_string());
  }
  parse_ends(window["range"], Kind::range, spec.context);
  key_ = sole_sort_field(spec, range_needs_one_sort_field);
  if (spec.order[0].descending) {
    fail(range_needs_ascending_sort, "Range-based bounds require an ascending sortBy");
  }
}

Bounds::End Bounds::parse_end(ValueView spec, Kind kind, const ContextPtr& context) const {
  if (spec.is_string()) {
    if (spec.as_string() == "unbounded") return {};
    // Also in a range this is the document itself, without those that tie with it.
    if (spec.as_string() == "current") return {Kind::documents, 0};
    reject("Window bounds must be 'unbounded', 'current', or a number");
  }
  Value offset = constant_value(spec, "A window bound", context);
  if (kind == Kind::range && !unit_) {
    if (!offset.is_number()) reject("A range-based bound must be a number");
    return {kind, std::move(offset)};
  }
  const auto whole = document::exact_int32(offset);
  if (!whole) reject("A bound that counts documents or units of time must be an integer");
  return {kind, *whole};
}

void Bounds::parse_ends(ValueView spec, Kind kind, const ContextPtr& context) {
  if (!spec.is_array() || spec.as_document().count() != 2) {
    reject("Window bounds must be a 2-element array");
  }
  lower_ = parse_end(spec.as_document().at(0), kind, context);
  upper_ = parse_end(spec.as_document().at(1), kind, context);
  if (slides() && upper_.kind != Kind::unbounded &&
      document::compare(lower_.offset, upper_.offset) > 0) {
    fail(ends_reversed, "Lower bound must not exceed upper bound");
  }
}

bool Bounds::always_includes_current() const {
  return (!slides() || document::to_double(lower_.offset) <= 0) &&
         (upper_.kind == Kind::unbounded || document::to_double(upper_.offset) >= 0);
}

Place Bounds::place_of(const Document& document, int64_t index) const {
  if (key_.is_absent()) return {index};
  Value key = key_.evaluate(document);
  if (unit_ ? key.is(Type::date) : key.is_number()) return {index, std::move(key)};
  if (!unit_ && key.is(Type::date)) {
    fail(date_needs_unit, "For windows that involve date or time ranges, a unit must be provided");
  }
  fail(unit_ ? key_not_a_date : key_not_a_number,
       "Invalid range: Expected the sortBy field to be a {}, but it was {}",
       unit_ ? "date" : "number", type_name(key.type()));
}

Place Bounds::moved(const Place& current, const End& end) const {
  if (end.kind == Kind::unbounded) return {};
  if (end.kind == Kind::documents) return {current.index + end.offset.as_int32()};
  if (!unit_) return {.key = numeric::add(current.key, end.offset)};
  return {.key = Value::date(
              calendar::add_units(current.key.as_date(), end.offset.as_int32(), *unit_))};
}

int Bounds::order(const Place& place, const Place& limit, const End& end) {
  if (end.kind == Kind::unbounded) return 0;
  if (end.kind == Kind::range) return document::compare(place.key, limit.key);
  return (place.index > limit.index) - (place.index < limit.index);
}

}  // namespace shale::query::window
