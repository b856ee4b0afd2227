#pragma once

// Reading and writing the field that a stage names in an option, such as `as` or `localField`.

#include <vector>

#include "document/vocabulary.hpp"
#include "query/path.hpp"

namespace shale::query {

// The value that the path reaches through objects alone, or a missing one.
ValueView nested_field(DocView document, const Path& path);

// The document with `value` at the path, in the field's old place or else at the end. Anything on
// the way that is no object is replaced by one. A missing value removes the field.
Document with_nested_field(DocView document, const Path& path, ValueView value);

// Calls `visit` with each value that the path, from its part `depth` on, reaches through objects
// and arrays. In an array, a number is a position.
template <typename Visit>
void visit_values_at(ValueView value, const Path& path, const Visit& visit, size_t depth = 0) {
  if (value.is_missing()) return;
  if (depth == path.size()) {
    visit(value);
  } else if (value.is_object() || (value.is_array() && array_position(path[depth]))) {
    visit_values_at(value.as_document()[path[depth]], path, visit, depth + 1);
  } else if (value.is_array()) {
    for (const Element element : value.as_document()) {
      if (element.value.is_object()) visit_values_at(element.value, path, visit, depth);
    }
  }
}

// Adds those values, but for each array among them its elements.
void add_values_at(const Value& value, const Path& path, std::vector<Value>& values);

}  // namespace shale::query
