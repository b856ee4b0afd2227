#include "server/commands/access/account_arguments.hpp"

#include "server/command.hpp"

namespace shale::server {

AccountName named_account(const Request& request, std::string_view key) {
  const std::string_view command = request.command().name;
  document::require_type(command, command, request.argument(), Type::string);
  return AccountName::parse(request.argument(), key, request.database());
}

std::vector<AccountName> named_accounts(const Request& request, std::string_view key) {
  const ValueView argument = request.argument();
  if (!argument.is_array()) return {AccountName::parse(argument, key, request.database())};
  std::vector<AccountName> names;
  for (const Element name : argument.as_document()) {
    names.push_back(AccountName::parse(name.value, key, request.database()));
  }
  return names;
}

RoleNames roles_argument(const Request& request, bool at_least_one) {
  const ValueView array = option_value(request.body(), "roles");
  RoleNames roles;
  if (array.is_array()) roles = parse_role_names(array.as_document(), request.database());
  if (at_least_one && roles.empty()) {
    fail(code::bad_value, "{} command requires a non-empty \"roles\" array",
         request.command().name);
  }
  return roles;
}

void refuse_restrictions(const Options& options) {
  if (!options.document(restrictions_option.name).empty()) {
    fail(code::not_implemented, "Shale does not support authenticationRestrictions");
  }
}

void require_on_roles(const Request& request, Action action) {
  for (const AccountName& role : roles_argument(request)) require(request, {role.database}, action);
}

}  // namespace shale::server
