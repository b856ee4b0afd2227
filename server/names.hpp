#pragma once

// MongoDB's rules for the names of databases and collections. All of these throw InvalidNamespace.

#include <string_view>

#include "document/vocabulary.hpp"
#include "query/namespace.hpp"

namespace shale::server {

void check_database_name(std::string_view name);

// A name that can be read, whether or not it could be created.
query::Namespace make_namespace(std::string_view database, std::string_view collection);
// The same from a field's value, which must be a string.
query::Namespace make_namespace(std::string_view database, ValueView collection);
// The same from "database.collection".
query::Namespace parse_namespace(std::string_view full_name);

// The further rules for a name that clients create or write to: its length, no `$`, and none of
// the `system.` collections that are the server's own.
void check_writable(const query::Namespace& name);

}  // namespace shale::server
