#include "query/match/matcher.hpp"

#include <algorithm>
#include <tuple>

#include "document/compare.hpp"
#include "document/number.hpp"

namespace shale::query::match {
namespace {

using Kind = Condition::Kind;

bool order_satisfies(Kind comparison, int order) {
  switch (comparison) {
    case Kind::less: return order < 0;
    case Kind::less_or_equal: return order <= 0;
    case Kind::greater: return order > 0;
    case Kind::greater_or_equal: return order >= 0;
    default: return order == 0;
  }
}

bool has_matching_element(const Condition& condition, ValueView array, const Collator* collator,
                          Position& position) {
  if (!array.is_array()) return false;
  size_t index = 0;
  for (const auto [key, element] : array.as_document()) {
    if ((condition.kind == Kind::element_value || element.is_container()) &&
        holds(condition.children[0], element, collator)) {
      position = index;
      return true;
    }
    ++index;
  }
  return false;
}

// For the kinds that have a path.
bool holds_on_path(const Condition& condition, ValueView root, const Collator* collator,
                   Position& position) {
  const auto any = [&](Leaf leaf, const auto& test) {
    return any_reached(root, condition.path, leaf, test, position);
  };
  switch (condition.kind) {
    case Kind::in:
    case Kind::regex:
    case Kind::other:
      return any(Leaf::elements_too,
                 [&](ValueView value) { return condition.test->passes(value); });
    case Kind::exists:
      return any(Leaf::elements_too, [](ValueView value) { return !value.is_missing(); });
    case Kind::type:
      return any(Leaf::elements_too,
                 [&](ValueView value) { return condition.types.contains(value.type()); });
    case Kind::size:
      return any(Leaf::array_only, [&](ValueView value) {
        return value.is_array() &&
               value.as_document().count() == static_cast<size_t>(condition.operand.as_int32());
      });
    case Kind::element_fields:
    case Kind::element_value:
      return any(Leaf::array_only, [&](ValueView value) {
        return has_matching_element(condition, value, collator, position);
      });
    default:
      return any(Leaf::elements_too, [&](ValueView value) {
        return compares(condition.kind, value, condition.operand, collator);
      });
  }
}

bool sorts_before(const Condition* left, const Condition* right) {
  constexpr Kind order[] = {
      Kind::element_fields, Kind::element_value, Kind::size,    Kind::equal,
      Kind::less_or_equal,  Kind::less,          Kind::greater, Kind::greater_or_equal,
      Kind::regex,          Kind::other,         Kind::exists,  Kind::in,
      Kind::any_of,         Kind::type};
  const auto place = [&](const Condition* condition) {
    return std::tuple(std::find(std::begin(order), std::end(order), condition->kind),
                      condition->path.dotted());
  };
  return place(left) < place(right);
}

Position position_in_conjunction(const Condition& all, ValueView root, const Collator* collator,
                                 ClauseOrder order) {
  const Condition* decider = nullptr;
  Position position;
  for (const Condition& child : all.children) {
    const Position found = matched_position(child, root, collator, order);
    if (!found) continue;
    if (order == ClauseOrder::sorted && position && sorts_before(&child, decider)) continue;
    decider = &child;
    position = found;
  }
  return position;
}

// Only an $or that amounts to one $in has a position.
Position position_in_disjunction(const Condition& any, ValueView root, const Collator* collator) {
  Position first;
  for (const Condition& child : any.children) {
    const bool listed =
        child.kind == Kind::equal || child.kind == Kind::in || child.kind == Kind::regex;
    if (!listed || child.path != any.children[0].path) return std::nullopt;
    Position found;
    holds_on_path(child, root, collator, found);
    if (found && (!first || *found < *first)) first = found;
  }
  return first;
}

}  // namespace

bool compares(Kind comparison, ValueView value, ValueView operand, const Collator* collator) {
  if (value.type() != operand.type() && type_rank(value.type()) != type_rank(operand.type())) {
    if (operand.is(Type::min_key)) return order_satisfies(comparison, 1);
    if (operand.is(Type::max_key)) return order_satisfies(comparison, -1);
    return value.is_missing() && operand.is_null() && order_satisfies(comparison, 0);
  }
  if (value.is_number() && is_nan(value) != is_nan(operand)) return false;
  return order_satisfies(comparison, document::compare(value, operand, collator));
}

bool holds(const Condition& condition, ValueView root, const Collator* collator) {
  const std::vector<Condition>& children = condition.children;
  const auto child_holds = [&](const Condition& child) { return holds(child, root, collator); };
  switch (condition.kind) {
    case Kind::all_of: return std::all_of(children.begin(), children.end(), child_holds);
    case Kind::any_of: return std::any_of(children.begin(), children.end(), child_holds);
    case Kind::negation: return !child_holds(children[0]);
    default: {
      Position unused;
      return holds_on_path(condition, root, collator, unused);
    }
  }
}

Position matched_position(const Condition& condition, ValueView root, const Collator* collator,
                          ClauseOrder order) {
  switch (condition.kind) {
    case Kind::all_of: return position_in_conjunction(condition, root, collator, order);
    case Kind::any_of: return position_in_disjunction(condition, root, collator);
    case Kind::negation: return std::nullopt;
    default: {
      Position position;
      holds_on_path(condition, root, collator, position);
      return position;
    }
  }
}

}  // namespace shale::query::match
