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

// Adds each value that the path reaches through objects and arrays, and for an array at its end
// the elements. In an array, a number is a position and never a key.
void add_values_at(const Value& value, const Path& path, std::vector<Value>& values);

}  // namespace shale::query
