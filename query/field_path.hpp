#pragma once

// The rules for paths in sorts, projections, stages and expressions. They are stricter than those
// of filters and updates.

#include <string_view>

#include "query/path.hpp"

namespace shale::query {

// Throws MongoDB's errors for a name that is empty, starts with `$` (a DBRef's fields may), or has
// a dot or a NUL.
void check_field_name(std::string_view name);

// Throws MongoDB's errors for an empty path, a bad part, or more parts than BSON can nest.
Path parse_field_path(std::string_view dotted);

}  // namespace shale::query
