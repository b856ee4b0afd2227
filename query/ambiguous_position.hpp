#pragma once

#include <string_view>

#include "document/text.hpp"
#include "document/vocabulary.hpp"

namespace shale::query {

// For the keys of an index or a sort, whose path names `position` in the array of `element`. If
// the element has a field of that name, the path could mean either, and MongoDB refuses to choose.
inline void refuse_ambiguous_position(ValueView element, std::string_view position) {
  constexpr ErrorCode ambiguous_array_position{16746};
  if (!element.is_object() || !element.as_document().contains(position)) return;
  fail(ambiguous_array_position,
       "Ambiguous field name found in array (do not use numeric field names in embedded "
       "elements in an array), field: '{}' for array element: {}",
       position, document::describe(element));
}

}  // namespace shale::query
