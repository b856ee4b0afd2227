// _mergeAuthzCollections. mongorestore inserts a dump's users and roles into two ordinary
// collections, and then has this command make accounts of them.

#include <openssl/evp.h>
#include <spdlog/spdlog.h>

#include "document/number.hpp"
#include "document/text.hpp"
#include "server/access/crypto.hpp"
#include "server/access/scram.hpp"
#include "server/commands/access/account_arguments.hpp"
#include "server/commands/aggregate/derived/derived_collections.hpp"
#include "server/commands/aggregate/system_views.hpp"
#include "server/commands/families.hpp"
#include "server/names.hpp"
#include "server/services.hpp"
#include "storage/admin.hpp"
#include "storage/collection.hpp"

namespace shale::server {
namespace {

constexpr Option merge_options[] = {
    {"tempUsersCollection", Type::string},
    {"tempRolesCollection", Type::string},
    {.name = "db", .types = Type::string, .required = true},
    {"drop", lenient_flag},
};

constexpr Option dumped_account_options[] = {
    required_roles,
    restrictions_option,
    {"userId", Type::binary},
    {"credentials", Type::object},
    {"customData", Type::object},
    {"privileges", Type::array},
};

constexpr Option scram_key_options[] = {
    {.name = "iterationCount",
     .types = TypeSet::numbers(),
     .required = true,
     .min = 1,
     .max = INT32_MAX},
    {.name = "salt", .types = Type::string, .required = true},
    {.name = "storedKey", .types = Type::string, .required = true},
    {.name = "serverKey", .types = Type::string, .required = true},
};

using Notes = std::vector<std::string>;

// A login relies on all of this.
Document checked_scram_keys(const ScramMechanism& mechanism, ValueView given) {
  document::require_type("credentials", mechanism.name, given, Type::object);
  const Options keys(mechanism.name, given.as_document(), scram_key_options);
  const auto size_of = [&](std::string_view key) {
    return std::ssize(from_base64(keys.string(key)).value_or(""));
  };
  const int key_size = EVP_MD_get_size(mechanism.digest());
  if (size_of("salt") == 0 || size_of("storedKey") != key_size ||
      size_of("serverKey") != key_size) {
    fail(code::bad_value, "the keys for {} are damaged", mechanism.name);
  }
  return {{"iterationCount", static_cast<int32_t>(keys.integer("iterationCount"))},
          {"salt", keys["salt"]},
          {"storedKey", keys["storedKey"]},
          {"serverKey", keys["serverKey"]}};
}

Document checked_credentials(const AccountName& user, DocView given) {
  if (user.database == "$external") return {{"external", true}};
  DocBuilder credentials;
  for (const ScramMechanism& mechanism : scram_mechanisms()) {
    if (!given.contains(mechanism.name)) continue;
    credentials.add(mechanism.name, checked_scram_keys(mechanism, given[mechanism.name]));
  }
  if (credentials.empty()) fail(code::bad_value, "it has no keys for SCRAM");
  return credentials.finish();
}

void note_unknown_roles(const Directory& directory, const AccountName& holder,
                        const RoleNames& granted, Notes& notes) {
  for (const AccountName& role : granted) {
    if (directory.find_role(role)) continue;
    notes.push_back(
        fmt::format("{} has the role {}, which does not exist", holder.display(), role.display()));
  }
}

UserRecord dumped_user(const AccountName& name, const Options& fields, Notes& /*notes*/) {
  return {.id = fields["userId"],
          .credentials = checked_credentials(name, fields.document("credentials")),
          .roles = parse_role_names(fields.document("roles"), name.database),
          .custom_data = fields["customData"]};
}

// What guards nothing here is left out, which can only narrow the role.
RoleRecord dumped_role(const AccountName& name, const Options& fields, Notes& notes) {
  check_role_name(name);
  RoleRecord role{.roles = parse_role_names(fields.document("roles"), name.database)};
  for (const auto [position, privilege] : fields.document("privileges")) {
    document::require_type("privileges", position, privilege, Type::object);
    const ValueView resource = privilege.as_document()["resource"];
    const ValueView actions = privilege.as_document()["actions"];
    document::require_type("privilege", "actions", actions, Type::array);
    const bool is_on_buckets =
        resource.is_object() && resource.as_document().contains("system_buckets");
    for (const auto [index, action] : actions.as_document()) {
      if (is_on_buckets || (action.is_string() && !ActionSet::named(action.as_string()))) {
        notes.push_back(fmt::format("{} is restored without {} on {}", name.display(),
                                    document::describe(action), document::describe(resource)));
        continue;
      }
      const Document one{{"resource", resource}, {"actions", Value::array({action})}};
      role.privileges.add(Privileges::parse(Value::array({one}).as_document()));
    }
  }
  return role;
}

[[noreturn]] void fail_restore(std::string_view kind, const AccountName& name, const Error& error) {
  fail(error.code(), "no user or role was restored, because of the {} {}: {}", kind, name.display(),
       error.what());
}

// Missing if there is no such collection. Any other kind of source would read as empty.
Value uuid_of_source(const Request& request, const Namespace& name) {
  const auto info = storage::find_collection(*request.op(), name);
  if (is_derived(name) || is_system_views(name) || (info && info->is_view_or_mapped())) {
    fail(code::bad_value, "no user or role was restored, because {} is no ordinary collection",
         name.full_name());
  }
  return info ? info->uuid : Value();
}

// The users, or the roles, that the command brings.
template <typename Record>
class DumpedAccounts {
 public:
  using Records = std::map<AccountName, Record>;

  DumpedAccounts(Request& request, const Options& options, std::string_view source,
                 std::string_view kind, Record (*parse)(const AccountName&, const Options&, Notes&),
                 Notes& notes)
      : database_(options.string("db")) {
    if (options.string(source).empty()) return;
    const Namespace from = parse_namespace(options.string(source));
    const Value uuid = uuid_of_source(request, from);
    // For an empty file, mongorestore names a collection that it has not made, so this cannot be
    // refused. But nothing tells that from a mistake, so it removes no account.
    if (uuid.is_missing()) {
      if (options.flag("drop")) {
        notes.push_back(
            fmt::format("{} does not exist, so no {} is dropped", from.full_name(), kind));
      }
      return;
    }
    drops_ = options.flag("drop");
    storage::Collection collection(request.op(), from);
    const query::StreamPtr stream = collection.find({.context = request.context({}, nullptr)});
    while (const std::optional<Document> account = stream->next()) {
      const AccountName name = AccountName::parse(account->as_value(), kind, "");
      if (!is_in_scope(name)) continue;
      try {
        const Options fields(kind, *account, dumped_account_options,
                             [](std::string_view) { return true; });
        refuse_restrictions(fields);
        records_[name] = parse(name, fields, notes);
      } catch (const Error& error) {
        fail_restore(kind, name, error);
      }
    }
    if (!uuid_of_source(request, from).identical(uuid)) {
      fail(code::namespace_not_found,
           "no user or role was restored, because {} was dropped while it was read",
           from.full_name());
    }
  }

  const Records& records() const { return records_; }

  // Without `drop`, an account that exists stays as it is.
  void merge_into(Records& present, Notes& notes) const {
    if (drops_) {
      std::erase_if(present, [&](const auto& account) { return is_in_scope(account.first); });
    }
    for (const auto& [name, record] : records_) {
      if (present.emplace(name, record).second) continue;
      notes.push_back(fmt::format("{} exists already, and stays as it is", name.display()));
    }
  }

 private:
  bool is_in_scope(const AccountName& name) const {
    return database_.empty() || name.database == database_;
  }

  std::string_view database_;
  bool drops_ = false;
  Records records_;
};

// A user who is replaced keeps their id, so that the restore's own login lasts until its indexes
// are built. No two users may share one, since it is what owns cursors.
void settle_user_ids(const std::map<AccountName, UserRecord>& before, Directory& directory) {
  std::set<std::string> taken;
  for (const auto& [name, user] : before) taken.emplace(user.id.bytes());
  for (auto& [name, user] : directory.users) {
    if (const auto old = before.find(name); old != before.end()) {
      user.id = old->second.id;
    } else if (user.id.is_missing() || !taken.emplace(user.id.bytes()).second) {
      user.id = Value::new_uuid();
    }
  }
}

void needs_merge_accounts(const Request& request) {
  using enum Action;
  require(request, Resource(), {create_user, create_role, grant_role, revoke_role});
  const Options options = request.options(merge_options);
  if (options.flag("drop")) require(request, Resource(), {drop_user, drop_role});
  for (const std::string_view source : {"tempUsersCollection", "tempRolesCollection"}) {
    if (options.string(source).empty()) continue;
    Namespace name = parse_namespace(options.string(source));
    // The role `restore` may read just these two, and shale import adds a suffix of its own.
    for (const std::string usual : {"tempusers", "temproles"}) {
      if (name.collection.starts_with(usual + ".") && may(request, {name.database, usual}, find)) {
        name.collection = usual;
      }
    }
    require(request, resource_of(name), find);
  }
}

void merge_accounts(Request& request, DocBuilder& reply) {
  const Options options = request.options(merge_options);
  if (options.string("tempUsersCollection").empty() &&
      options.string("tempRolesCollection").empty()) {
    fail(code::bad_value, "give tempUsersCollection, tempRolesCollection or both");
  }
  Notes of_dump;
  const DumpedAccounts users(request, options, "tempUsersCollection", "user", dumped_user, of_dump);
  const DumpedAccounts roles(request, options, "tempRolesCollection", "role", dumped_role, of_dump);
  Notes notes;
  request.services().access.change([&](Directory& directory) {
    notes = of_dump;
    const auto before = directory.users;
    users.merge_into(directory.users, notes);
    roles.merge_into(directory.roles, notes);
    settle_user_ids(before, directory);
    for (const auto& [name, user] : users.records()) {
      note_unknown_roles(directory, name, user.roles, notes);
    }
    for (const auto& [name, role] : roles.records()) {
      note_unknown_roles(directory, name, role.roles, notes);
      try {
        check_role_grants(directory, name, directory.roles.at(name));
      } catch (const Error& error) {
        fail_restore("role", name, error);
      }
    }
  });
  // mongorestore shows no part of the reply.
  for (const std::string& note : notes) spdlog::warn("restoring users and roles: {}", note);
  if (!notes.empty()) reply.add("notes", document::to_array(notes));
}

constexpr Command restore_rows[] = {
    {.name = "_mergeAuthzCollections",
     .run = merge_accounts,
     .needs = needs_merge_accounts,
     .traits = trait::admin_only | trait::catalog_write,
     .help = "Makes users and roles of the documents that mongorestore has inserted"},
};

}  // namespace

Family restore_commands() {
  return restore_rows;
}

}  // namespace shale::server
