#include "server/names.hpp"

#include <algorithm>

#include "document/validate.hpp"
#include "query/time_series/buckets.hpp"

namespace shale::server {
namespace {

using namespace std::string_view_literals;

constexpr size_t max_database_bytes = 63;
constexpr size_t max_namespace_bytes = 255;

bool is_valid_database(std::string_view name) {
  return !name.empty() && name.size() <= max_database_bytes &&
         name.find_first_of("/\\. \"\0"sv) == std::string_view::npos && document::is_utf8(name);
}

bool is_valid_collection(std::string_view name) {
  return !name.empty() && name.front() != '.' && name.find('\0') == std::string_view::npos &&
         document::is_utf8(name);
}

bool is_open_system_collection(std::string_view name) {
  constexpr std::string_view open[] = {"system.js", "system.profile", "system.users",
                                       "system.views"};
  return std::find(std::begin(open), std::end(open), name) != std::end(open);
}

}  // namespace

void check_database_name(std::string_view name) {
  if (!is_valid_database(name)) fail(code::invalid_namespace, "Invalid database name: '{}'", name);
}

query::Namespace make_namespace(std::string_view database, std::string_view collection) {
  if (!is_valid_database(database) || !is_valid_collection(collection)) {
    fail(code::invalid_namespace, "Invalid namespace specified '{}.{}'", database, collection);
  }
  return {std::string(database), std::string(collection)};
}

query::Namespace make_namespace(std::string_view database, ValueView collection) {
  if (!collection.is_string() && !collection.is(Type::symbol)) {
    fail(code::invalid_namespace, "collection name has invalid type {}",
         document::type_name(collection.type()));
  }
  return make_namespace(database, collection.as_string());
}

query::Namespace parse_namespace(std::string_view full_name) {
  const size_t dot = full_name.find('.');
  if (dot == std::string_view::npos) {
    fail(code::invalid_namespace, "Invalid namespace specified '{}'", full_name);
  }
  return make_namespace(full_name.substr(0, dot), full_name.substr(dot + 1));
}

void check_writable(const query::Namespace& name) {
  const auto& [database, collection] = name;
  if (database.size() + 1 + collection.size() > max_namespace_bytes) {
    fail(code::invalid_namespace, "Fully qualified namespace is too long. Namespace: {} Max: {}",
         name.full_name(), max_namespace_bytes);
  }
  if (database.find('$') != std::string::npos || collection.find('$') != std::string::npos) {
    fail(code::invalid_namespace, "Invalid collection name: {}", name.full_name());
  }
  if (!collection.starts_with("system.")) return;
  query::refuse_buckets(name);
  // Users are kept apart from collections, so a document written here would only look like one.
  if (!is_open_system_collection(collection) || name.full_name() == "admin.system.users") {
    fail(code::invalid_namespace, "Invalid system namespace: {}", name.full_name());
  }
}

}  // namespace shale::server
