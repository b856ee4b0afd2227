#include "query/update/seed.hpp"

#include <algorithm>
#include <vector>

#include "document/compare.hpp"
#include "query/update/operators/operators.hpp"
#include "query/update/walk.hpp"

namespace shale::query::update {
namespace {

constexpr ErrorCode not_exact_value_field{111, "NotExactValueField"};

struct Equality {
  const Path* path;
  ValueView value;
};

// Missing unless the elements are all one value.
ValueView only_value(DocView array) {
  const ValueView first = array.front().value;
  const auto is_first = [&](Element element) { return document::equal(element.value, first); };
  return std::all_of(array.begin(), array.end(), is_first) ? first : ValueView();
}

void collect(const Condition& condition, std::vector<Equality>& equalities) {
  if (condition.kind == Condition::Kind::all_of) {
    for (const Condition& child : condition.children) collect(child, equalities);
  } else if (condition.kind == Condition::Kind::equal) {
    equalities.push_back({&condition.path, condition.operand});
  } else if (condition.kind == Condition::Kind::in) {
    const ValueView value = only_value(condition.operand.as_document());
    if (!value.is_missing()) equalities.push_back({&condition.path, value});
  }
}

std::vector<Equality> equalities_of(const Filter& filter) {
  std::vector<Equality> equalities;
  collect(filter.root(), equalities);
  return equalities;
}

Document document_of(const std::vector<Equality>& equalities) {
  Node root;
  for (const auto& [path, value] : equalities) {
    if (const auto conflict = merge(root, make_branch(*path, set_to(value), Parts::literal))) {
      fail(code::not_single_value_field,
           "cannot infer query fields to set, path '{}' is matched twice", *conflict);
    }
  }
  return apply_tree(root, DocView(), {ArrayFilters()});
}

}  // namespace

Document seed_document(const Filter& filter) {
  return document_of(equalities_of(filter));
}

Document seed_id(const Filter& filter) {
  std::vector<Equality> equalities = equalities_of(filter);
  std::erase_if(equalities, [](const Equality& equality) { return (*equality.path)[0] != "_id"; });
  for (const Equality& equality : equalities) {
    if (equality.path->size() == 1) continue;
    fail(not_exact_value_field,
         "field at path '_id' must be exactly specified, field at sub-path '{}' found",
         equality.path->dotted());
  }
  return document_of(equalities);
}

}  // namespace shale::query::update
