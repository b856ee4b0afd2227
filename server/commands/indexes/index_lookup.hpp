#pragma once

#include <span>
#include <string>
#include <vector>

#include "storage/admin.hpp"

namespace shale::server {

// The spec of the index with this name or key pattern. Throws IndexNotFound, and
// AmbiguousIndexKeyPattern if several have the pattern.
const Document& find_index(std::span<const storage::IndexInfo> indexes, ValueView name_or_pattern);

// The names of all but _id_ or the clustered index.
std::vector<std::string> secondary_index_names(std::span<const storage::IndexInfo> indexes);

// Throws BadValue if the spec hides an index of a system collection.
void check_may_hide(const query::Namespace& name, DocView spec);

}  // namespace shale::server
