// Arrays as sets, whose elements are equal as the collation says.

#include <algorithm>
#include <optional>
#include <set>

#include "document/compare.hpp"
#include "document/number.hpp"
#include "query/array_values.hpp"
#include "query/expression/limits.hpp"
#include "query/expression/operator.hpp"
#include "query/expression/operators/folding.hpp"

namespace shale::query::expression {
namespace {

using document::ValueLess;

constexpr ErrorCode all_needs_array{17040};
constexpr ErrorCode any_needs_array{17041};
constexpr ErrorCode superset_not_array{17042};
constexpr ErrorCode union_needs_arrays{17043};
constexpr ErrorCode equals_needs_arrays{17044};
constexpr ErrorCode equals_needs_two{17045};
constexpr ErrorCode subset_not_array{17046};
constexpr ErrorCode intersection_needs_arrays{17047};
constexpr ErrorCode minuend_not_array{17048};
constexpr ErrorCode subtrahend_not_array{17049};
constexpr ErrorCode constant_superset_not_array{17311};
constexpr ErrorCode equals_constant_not_array{5887502};

// Sorted views into an array, without duplicates.
using Set = std::vector<ValueView>;

// Keeps the first of equal elements.
Set make_set(std::vector<ValueView> elements, const Collator* collator) {
  std::stable_sort(elements.begin(), elements.end(), ValueLess{collator});
  const auto equal = [&](ValueView a, ValueView b) { return document::equal(a, b, collator); };
  elements.erase(std::unique(elements.begin(), elements.end(), equal), elements.end());
  return elements;
}

Set set_of(ValueView array, const Operands& operands) {
  return make_set(values_of(array.as_document()), operands.collator());
}

bool includes(const Set& whole, const Set& part, const Operands& operands) {
  return std::includes(whole.begin(), whole.end(), part.begin(), part.end(),
                       ValueLess{operands.collator()});
}

// Every operand, or nothing once one is nullish.
std::optional<std::vector<Value>> all_arrays(const Operands& operands, ErrorCode not_array) {
  std::vector<Value> arrays;
  size_t bytes = 0;
  for (size_t i = 0; i < operands.size(); ++i) {
    const Value& array = arrays.emplace_back(operands[i]);
    if (array.is_nullish()) return std::nullopt;
    operands.check(i, array, Type::array, not_array);
    check_result_size(operands.name(), bytes += array.bytes().size());
  }
  return arrays;
}

Value set_union(const Operands& operands) {
  const auto arrays = all_arrays(operands, union_needs_arrays);
  if (!arrays) return Value::null();
  std::vector<ValueView> elements;
  for (const Value& array : *arrays) {
    for (const Element element : array.as_document()) elements.push_back(element.value);
  }
  return document::to_array(make_set(std::move(elements), operands.collator()));
}

Value set_intersection(const Operands& operands) {
  const auto arrays = all_arrays(operands, intersection_needs_arrays);
  if (!arrays) return Value::null();
  Set common = arrays->empty() ? Set() : set_of(arrays->front(), operands);
  for (size_t i = 1; i < arrays->size(); ++i) {
    Set other = set_of((*arrays)[i], operands);
    // Of 1 and 1.0, MongoDB keeps the one in the smaller set.
    if (other.size() < common.size()) std::swap(common, other);
    std::erase_if(common, [&](ValueView element) {
      return !std::binary_search(other.begin(), other.end(), element,
                                 ValueLess{operands.collator()});
    });
  }
  return document::to_array(common);
}

// Keeps the order of the first array.
Value set_difference(const Operands& operands) {
  const Value left = operands[0];
  const Value right = operands[1];
  if (left.is_nullish() || right.is_nullish()) return Value::null();
  operands.check(0, left, Type::array, minuend_not_array);
  operands.check(1, right, Type::array, subtrahend_not_array);
  std::set<ValueView, ValueLess> seen(ValueLess{operands.collator()});
  for (const Element element : right.as_document()) seen.insert(element.value);
  ArrayBuilder result;
  for (const Element element : left.as_document()) {
    if (seen.insert(element.value).second) result.add(element.value);
  }
  return result.finish();
}

Value set_equals(const Operands& operands) {
  const Value first = operands.get(0, Type::array, equals_needs_arrays);
  const Set expected = set_of(first, operands);
  for (size_t i = 1; i < operands.size(); ++i) {
    const Value array = operands.get(i, Type::array, equals_needs_arrays);
    const Set found = set_of(array, operands);
    if (found.size() != expected.size() || !includes(found, expected, operands)) return false;
  }
  return true;
}

std::any check_constant_sets(const Expression& call) {
  for (const Expression& operand : call.operands) {
    if (!operand.is_constant() || operand.value.is_array()) continue;
    fail(equals_constant_not_array, "All operands of $setEquals must be arrays, but one is: {}",
         type_name(operand.value.type()));
  }
  return {};
}

Value is_subset(const Operands& operands) {
  const Value part = operands.get(0, Type::array, subset_not_array);
  const Value whole = operands.get(
      1, Type::array,
      is_prepared_operand(operands.call(), 1) ? constant_superset_not_array : superset_not_array);
  if (const ValueIndex* index = operands.index_of(whole)) {
    const DocView wanted = part.as_document();
    return std::all_of(wanted.begin(), wanted.end(),
                       [&](Element element) { return index->find(element.value).has_value(); });
  }
  return includes(set_of(whole, operands), set_of(part, operands), operands);
}

bool has_element(const Operands& operands, bool truth, ErrorCode not_array) {
  const Value array = operands.get(0, Type::array, not_array);
  const DocView elements = array.as_document();
  return std::any_of(elements.begin(), elements.end(),
                     [&](Element element) { return document::is_truthy(element.value) == truth; });
}

Value all_true(const Operands& operands) {
  return !has_element(operands, false, all_needs_array);
}

Value any_true(const Operands& operands) {
  return has_element(operands, true, any_needs_array);
}

}  // namespace

Family set_operators() {
  return {
      {"$allElementsTrue", exactly(1), all_true},
      {"$anyElementTrue", exactly(1), any_true},
      {"$setDifference", exactly(2), set_difference},
      {"$setEquals", at_least(2, equals_needs_two), set_equals, check_constant_sets},
      {.name = "$setIntersection", .evaluate = set_intersection, .fold = fold_commutative},
      {"$setIsSubset", exactly(2), is_subset, prepare_index<1>},
      {.name = "$setUnion", .evaluate = set_union, .fold = fold_commutative},
  };
}

}  // namespace shale::query::expression
