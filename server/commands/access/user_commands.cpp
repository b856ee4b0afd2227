// Making, changing and listing users.

#include <algorithm>

#include "query/match/filter.hpp"
#include "server/access/scram.hpp"
#include "server/client.hpp"
#include "server/commands/access/account_arguments.hpp"
#include "server/commands/families.hpp"
#include "server/services.hpp"

namespace shale::server {
namespace {

constexpr ErrorCode user_exists{51003};

constexpr Option user_options[] = {
    {"pwd", Type::string},
    {"roles", Type::array},
    {"customData", Type::object},
    {"mechanisms", Type::array},
    {.name = "digestPassword", .types = lenient_flag, .fallback = 1},
    restrictions_option,
};

constexpr Option grant_options[] = {required_roles};

// Those named, or else all that the password's form allows.
std::vector<const ScramMechanism*> chosen_mechanisms(const Options& options) {
  std::vector<const ScramMechanism*> chosen;
  for (const Element name : options.document("mechanisms")) {
    const auto* mechanism =
        name.value.is_string() ? find_scram_mechanism(name.value.as_string()) : nullptr;
    if (mechanism == nullptr) fail(code::bad_value, "Unknown auth mechanism in 'mechanisms'");
    if (std::count(chosen.begin(), chosen.end(), mechanism) == 0) chosen.push_back(mechanism);
  }
  if (!chosen.empty()) return chosen;
  if (options.has("mechanisms")) fail(code::bad_value, "mechanisms field must not be empty");
  if (!options.flag("digestPassword")) return {&scram_sha_1};
  return {&scram_sha_1, &scram_sha_256};
}

Document make_credentials(const AccountName& user, const Options& options) {
  if (user.database == "$external") {
    if (options.has("pwd")) fail(code::bad_value, "Users of $external cannot have a password");
    return {{"external", true}};
  }
  const std::string_view password = options.string("pwd");
  if (password.empty()) fail(code::bad_value, "Must provide a 'pwd' field that is not empty");
  const bool digested = !options.flag("digestPassword");
  DocBuilder credentials;
  for (const ScramMechanism* mechanism : chosen_mechanisms(options)) {
    if (digested && mechanism != &scram_sha_1) {
      fail(code::bad_value, "Use of {} requires undigested passwords", mechanism->name);
    }
    const std::string prepared =
        digested ? std::string(password) : mechanism->prepare(user.name, password);
    credentials.add(mechanism->name, make_scram_keys(*mechanism, prepared));
  }
  return credentials.finish();
}

// Without a password, mechanisms can only be taken away.
Document narrow_credentials(DocView credentials, const Options& options) {
  DocBuilder kept;
  for (const ScramMechanism* mechanism : chosen_mechanisms(options)) {
    if (!credentials.contains(mechanism->name)) {
      fail(code::bad_value, "mechanisms field must be a subset of previously set mechanisms");
    }
    kept.add(mechanism->name, credentials[mechanism->name]);
  }
  return kept.finish();
}

void needs_create_user(const Request& request) {
  needs::require_on_database(request, Action::create_user);
  require_on_roles(request, Action::grant_role);
}

void create_user(Request& request, DocBuilder& /*reply*/) {
  const Options options = request.options(user_options);
  const AccountName name = named_account(request, "user");
  refuse_restrictions(options);
  if (name.database == "local") fail(code::bad_value, "Cannot create users in the local database");
  if (!options.has("roles")) {
    fail(code::idl_failed_to_parse,
         "BSON field 'createUser.roles' is missing but a required field");
  }
  const UserRecord user{.id = Value::new_uuid(),
                        .credentials = make_credentials(name, options),
                        .roles = roles_argument(request),
                        .custom_data = options["customData"]};
  AccessControl& access = request.services().access;
  access.change([&](Directory& directory) {
    // The localhost exception is for one user, however many clients and servers race for it.
    if (access.is_enforced() && !request.client().user && !directory.users.empty()) {
      fail(code::unauthorized, "Command createUser requires authentication");
    }
    directory.require_roles(user.roles);
    if (!directory.users.emplace(name, user).second) {
      fail(user_exists, "User \"{}\" already exists", name.display());
    }
  });
}

Options parse_update(const Request& request) {
  Options options = request.options(user_options);
  refuse_restrictions(options);
  if (!options.has("pwd") && !options.has("mechanisms") && !options.has("customData") &&
      !options.has("roles")) {
    fail(code::bad_value, "Must specify at least one field to update in updateUser");
  }
  return options;
}

void needs_update_user(const Request& request) {
  const Options options = parse_update(request);
  const auto& self = request.client().user;
  const auto require_for_own_or_any = [&](Action own, Action any) {
    const bool is_self = self && self->name == named_account(request, "user");
    if (!is_self || !may(request, {request.database()}, own)) {
      needs::require_on_database(request, any);
    }
  };
  if (options.has("pwd") || options.has("mechanisms")) {
    require_for_own_or_any(Action::change_own_password, Action::change_password);
  }
  if (options.has("customData")) {
    require_for_own_or_any(Action::change_own_custom_data, Action::change_custom_data);
  }
  if (options.has("roles")) {
    // The roles that are replaced may be of any database.
    require(request, Resource(), Action::revoke_role);
    require_on_roles(request, Action::grant_role);
  }
}

void update_user(Request& request, DocBuilder& /*reply*/) {
  const Options options = parse_update(request);
  const AccountName name = named_account(request, "user");
  const RoleNames roles = roles_argument(request);
  const Document credentials = options.has("pwd") ? make_credentials(name, options) : Document();
  request.services().access.change([&](Directory& directory) {
    UserRecord& user = directory.user(name);
    directory.require_roles(roles);
    if (options.has("roles")) user.roles = roles;
    if (options.has("customData")) user.custom_data = options["customData"];
    if (options.has("pwd")) {
      user.credentials = credentials;
    } else if (options.has("mechanisms")) {
      user.credentials = narrow_credentials(user.credentials, options);
    }
  });
}

void drop_user(Request& request, DocBuilder& /*reply*/) {
  request.options({});
  const AccountName name = named_account(request, "user");
  request.services().access.change([&](Directory& directory) {
    directory.user(name);
    directory.users.erase(name);
  });
}

void drop_all_users(Request& request, DocBuilder& reply) {
  request.options({});
  size_t dropped = 0;
  request.services().access.change([&](Directory& directory) {
    dropped = std::erase_if(directory.users, [&](const auto& user) {
      return user.first.database == request.database();
    });
  });
  reply.add("n", static_cast<int32_t>(dropped));
}

void edit_roles(const Request& request, void (*edit)(RoleNames& held, const AccountName& role)) {
  request.options(grant_options);
  const AccountName name = named_account(request, "user");
  const RoleNames roles = roles_argument(request, true);
  request.services().access.change([&](Directory& directory) {
    RoleNames& held = directory.user(name).roles;
    directory.require_roles(roles);
    for (const AccountName& role : roles) edit(held, role);
  });
}

void grant_roles_to_user(Request& request, DocBuilder& /*reply*/) {
  edit_roles(request, [](RoleNames& held, const AccountName& role) { held.insert(role); });
}

void revoke_roles_from_user(Request& request, DocBuilder& /*reply*/) {
  edit_roles(request, [](RoleNames& held, const AccountName& role) { held.erase(role); });
}

constexpr Option users_info_options[] = {
    {"showCredentials", lenient_flag},
    {"showPrivileges", lenient_flag},
    {"showAuthenticationRestrictions", lenient_flag},
    {.name = "showCustomData", .types = lenient_flag, .fallback = 1},
    {"filter", Type::object},
};

bool asks_for_all_databases(const Request& request) {
  return request.argument().is_object() && is_set(request.argument().as_document(), "forAllDBs");
}

void needs_users_info(const Request& request) {
  if (asks_for_all_databases(request)) return require(request, Resource(), Action::view_user);
  if (request.argument().is_number()) return needs::require_on_database(request, Action::view_user);
  const auto& self = request.client().user;
  for (const AccountName& name : named_accounts(request, "user")) {
    if (!self || self->name != name) require(request, {name.database}, Action::view_user);
  }
}

Document describe_user(const Directory& directory, const AccountName& name, const UserRecord& user,
                       const Options& options) {
  DocBuilder info;
  info.add("_id", name.id()).add("userId", user.id).add_all(name.to_document("user"));
  if (options.flag("showCredentials")) info.add("credentials", user.credentials);
  if (options.flag("showCustomData")) info.add("customData", user.custom_data);
  info.add("roles", role_array(user.roles));
  ArrayBuilder mechanisms;
  for (const Element credential : user.credentials) mechanisms.add(credential.key);
  info.add("mechanisms", mechanisms.finish());
  if (options.flag("showPrivileges")) {
    const Rights rights = directory.rights_of(user.roles);
    info.add("inheritedRoles", role_array(rights.roles));
    info.add("inheritedPrivileges", rights.privileges.to_array());
  }
  if (options.flag("showAuthenticationRestrictions")) {
    info.add("authenticationRestrictions", Value::array({}));
  }
  return info.finish();
}

void users_info(Request& request, DocBuilder& reply) {
  const Options options = request.options(users_info_options);
  const query::Filter filter(request.keep(options.document("filter")),
                             request.context({}, nullptr));
  const bool everywhere = asks_for_all_databases(request);
  const bool here = request.argument().is_number();
  const auto named =
      everywhere || here ? std::vector<AccountName>() : named_accounts(request, "user");

  const auto directory = request.services().access.refresh();
  ArrayBuilder users;
  for (const auto& [name, user] : directory->users) {
    const bool wanted = everywhere || (here && name.database == request.database()) ||
                        std::count(named.begin(), named.end(), name) != 0;
    if (!wanted) continue;
    const Document info = describe_user(*directory, name, user, options);
    if (filter.matches(info)) users.add(info);
  }
  reply.add("users", users.finish());
}

void invalidate_user_cache(Request& request, DocBuilder& /*reply*/) {
  request.options({});
  request.services().access.refresh();
}

constexpr Command user_rows[] = {
    {.name = "createUser",
     .run = create_user,
     .needs = needs_create_user,
     .traits = trait::catalog_write,
     .help = "Makes a user"},
    {.name = "dropAllUsersFromDatabase",
     .run = drop_all_users,
     .needs = needs::on_database<Action::drop_user>,
     .traits = trait::catalog_write,
     .help = "Removes a database's users"},
    {.name = "dropUser",
     .run = drop_user,
     .needs = needs::on_database<Action::drop_user>,
     .traits = trait::catalog_write,
     .help = "Removes a user"},
    {.name = "grantRolesToUser",
     .run = grant_roles_to_user,
     .needs = needs_on_roles<Action::grant_role>,
     .traits = trait::catalog_write,
     .help = "Gives a user roles"},
    {.name = "invalidateUserCache",
     .run = invalidate_user_cache,
     .needs = needs::on_database<Action::view_user>,
     .traits = trait::admin_only,
     .help = "Takes up other servers' changes to users and roles now"},
    {.name = "revokeRolesFromUser",
     .run = revoke_roles_from_user,
     .needs = needs_on_roles<Action::revoke_role>,
     .traits = trait::catalog_write,
     .help = "Takes roles from a user"},
    {.name = "updateUser",
     .run = update_user,
     .needs = needs_update_user,
     .traits = trait::catalog_write,
     .help = "Replaces a user's password, roles or custom data"},
    {.name = "usersInfo", .run = users_info, .needs = needs_users_info, .help = "Describes users"},
};

}  // namespace

Family user_commands() {
  return user_rows;
}

}  // namespace shale::server
