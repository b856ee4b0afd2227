#include "server/access/account_name.hpp"

#include "document/validate.hpp"
#include "server/names.hpp"

namespace shale::server {

AccountName AccountName::parse(ValueView value, std::string_view key,
                               std::string_view default_database) {
  ValueView name = value;
  std::string_view database = default_database;
  if (value.is_object()) {
    name = value.as_document()[key];
    const ValueView given = value.as_document()["db"];
    if (!given.is_string()) fail(code::bad_value, "a {}'s document needs the string 'db'", key);
    database = given.as_string();
  }
  if (!name.is_string()) {
    fail(code::bad_value, "a {0} is named by a string, or by {{{0}: string, db: string}}", key);
  }
  const std::string_view text = name.as_string();
  if (text.empty() || text.find('\0') != std::string_view::npos || !document::is_utf8(text)) {
    fail(code::bad_value, "a {}'s name must be text that is not empty and has no NUL", key);
  }
  check_database_name(database);
  return {std::string(database), std::string(text)};
}

RoleNames parse_role_names(DocView array, std::string_view default_database) {
  RoleNames roles;
  for (const Element role : array) {
    roles.insert(AccountName::parse(role.value, "role", default_database));
  }
  return roles;
}

Value role_array(const RoleNames& roles) {
  ArrayBuilder array;
  for (const AccountName& role : roles) array.add(role.to_document("role"));
  return array.finish();
}

}  // namespace shale::server
