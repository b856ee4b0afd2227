#include "server/access/directory.hpp"

#include <vector>

#include "server/access/builtin_roles.hpp"

// The stored documents have the shape of those in MongoDB's system.users and system.roles.

namespace shale::server {
namespace {

[[noreturn]] void fail_no_role(const AccountName& name) {
  fail(code::role_not_found, "Could not find role: {}", name.display());
}

}  // namespace

Directory::Directory(const storage::Accounts& stored)
    : version(stored.version), secret(stored.secret) {
  for (const auto& [key, account] : stored.documents) {
    const RoleNames granted = parse_role_names(account["roles"].as_document(), "");
    if (account.contains("user")) {
      users[AccountName::parse(account.as_value(), "user", "")] = {
          .id = account["userId"],
          .credentials = Document(account["credentials"].as_document()),
          .roles = granted,
          .custom_data = account["customData"]};
    } else {
      roles[AccountName::parse(account.as_value(), "role", "")] = {
          .privileges = Privileges::parse(account["privileges"].as_document()), .roles = granted};
    }
  }
}

storage::AccountDocuments Directory::to_documents() const {
  storage::AccountDocuments documents;
  for (const auto& [name, user] : users) {
    documents["user " + name.id()] = {{"userId", user.id},
                                      {"user", name.name},
                                      {"db", name.database},
                                      {"credentials", user.credentials},
                                      {"customData", user.custom_data},
                                      {"roles", role_array(user.roles)}};
  }
  for (const auto& [name, role] : roles) {
    documents["role " + name.id()] = {{"role", name.name},
                                      {"db", name.database},
                                      {"privileges", role.privileges.to_array()},
                                      {"roles", role_array(role.roles)}};
  }
  return documents;
}

const UserRecord* Directory::find_user(const AccountName& name) const {
  const auto found = users.find(name);
  return found == users.end() ? nullptr : &found->second;
}

std::optional<RoleRecord> Directory::find_role(const AccountName& name) const {
  if (auto privileges = builtin_privileges(name)) return RoleRecord{std::move(*privileges)};
  const auto found = roles.find(name);
  return found == roles.end() ? std::nullopt : std::optional(found->second);
}

Rights Directory::rights_of(const RoleNames& granted) const {
  Rights rights;
  std::vector<AccountName> pending(granted.begin(), granted.end());
  while (!pending.empty()) {
    const AccountName name = std::move(pending.back());
    pending.pop_back();
    const std::optional<RoleRecord> role = find_role(name);
    if (!role || !rights.roles.insert(name).second) continue;
    rights.privileges.add(role->privileges);
    pending.insert(pending.end(), role->roles.begin(), role->roles.end());
  }
  return rights;
}

UserRecord& Directory::user(const AccountName& name) {
  const auto found = users.find(name);
  if (found == users.end()) fail(code::user_not_found, "User '{}' not found", name.display());
  return found->second;
}

RoleRecord& Directory::custom_role(const AccountName& name) {
  if (builtin_privileges(name)) {
    fail(code::invalid_role_modification, "{} is a built-in role and cannot be modified",
         name.display());
  }
  const auto found = roles.find(name);
  if (found == roles.end()) fail_no_role(name);
  return found->second;
}

void Directory::require_roles(const RoleNames& names) const {
  for (const AccountName& name : names) {
    if (!find_role(name)) fail_no_role(name);
  }
}

void Directory::drop_role(const AccountName& name) {
  for (auto& [holder, user] : users) user.roles.erase(name);
  for (auto& [holder, role] : roles) role.roles.erase(name);
  roles.erase(name);
}

}  // namespace shale::server
