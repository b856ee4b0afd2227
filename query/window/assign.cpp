#include "query/window/assign.hpp"

#include <algorithm>
#include <vector>

namespace shale::query::window {
namespace {

using Assignments = std::span<const Assignment>;

Document assign_fields(DocView fields, Assignments assignments, size_t depth);

// A path goes on into each element of an array, and replaces a scalar with an object.
Value assign_below(ValueView old, Assignments assignments, size_t depth) {
  if (!old.is_array()) {
    return assign_fields(old.is_object() ? old.as_document() : DocView(), assignments, depth);
  }
  ArrayBuilder elements;
  for (const Element element : old.as_document()) {
    elements.add(assign_below(element.value, assignments, depth));
  }
  return elements.finish();
}

Value new_value(Element field, Assignments assignments, size_t depth) {
  std::vector<Assignment> below;
  for (const Assignment& assignment : assignments) {
    if ((*assignment.path)[depth] != field.key) continue;
    if (assignment.path->size() == depth + 1) return assignment.value;
    below.push_back(assignment);
  }
  return assign_below(field.value, below, depth + 1);
}

Document assign_fields(DocView fields, Assignments assignments, size_t depth) {
  const auto first_for = [&](std::string_view key) {
    return std::find_if(assignments.begin(), assignments.end(),
                        [&](const Assignment& other) { return (*other.path)[depth] == key; });
  };
  DocBuilder result;
  result.reserve(fields.size() + assignments.size() * 32);
  for (const Element field : fields) {
    if (first_for(field.key) == assignments.end()) {
      result.add(field);
    } else {
      result.add(field.key, new_value(field, assignments, depth));
    }
  }
  for (auto assignment = assignments.begin(); assignment != assignments.end(); ++assignment) {
    const std::string& key = (*assignment->path)[depth];
    if (first_for(key) == assignment && !fields.contains(key)) {
      result.add(key, new_value({key}, assignments, depth));
    }
  }
  return result.finish();
}

}  // namespace

Document with_values(DocView document, Assignments assignments) {
  return assign_fields(document, assignments, 0);
}

}  // namespace shale::query::window
