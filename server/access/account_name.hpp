#pragma once

#include <compare>
#include <set>
#include <string>
#include <string_view>

#include "document/vocabulary.hpp"

namespace shale::server {

// The name of a user or a role. Wherever a `key` is taken, it is "user" or "role".
struct AccountName {
  std::string database;
  std::string name;

  // From {<key>: name, db: database}, or from a bare name in `default_database`. Throws BadValue.
  static AccountName parse(ValueView value, std::string_view key,
                           std::string_view default_database);

  // Unambiguous, since a database's name has no dot.
  std::string id() const { return database + '.' + name; }
  // "name@database", for messages.
  std::string display() const { return name + '@' + database; }
  Document to_document(std::string_view key) const { return {{key, name}, {"db", database}}; }

  auto operator<=>(const AccountName&) const = default;
};

using RoleNames = std::set<AccountName>;

RoleNames parse_role_names(DocView array, std::string_view default_database);
Value role_array(const RoleNames& roles);

}  // namespace shale::server
