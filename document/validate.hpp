#pragma once

#include <string_view>

#include "document/view.hpp"

namespace shale::document {

// MongoDB's limits on nesting: of any BSON that it reads, and of a document that it stores.
constexpr int max_depth = 200;
constexpr int max_stored_depth = 180;

// Checks the structure of the document that `bytes` starts with, and returns a view of it. Throws
// InvalidBSON, or Overflow past max_depth. Like MongoDB, and unlike libbson's validator, it lets
// text that is not UTF-8 pass, and it bounds its recursion.
DocView validate(std::string_view bytes);

// 1 for a document with no object or array in it.
int nesting_depth(DocView document);

// Whether the text is UTF-8. NUL is allowed.
bool is_utf8(std::string_view text);

}  // namespace shale::document
