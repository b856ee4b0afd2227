#pragma once

// system.views is a view of the catalog that every database has, and that is not listed.

#include "document/vocabulary.hpp"
#include "query/namespace.hpp"

namespace shale::server {

inline bool is_system_views(const query::Namespace& name) {
  return name.collection == "system.views";
}

// The options of that view.
Document system_views_definition(const std::string& database);

}  // namespace shale::server
