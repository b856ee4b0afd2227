#pragma once

#include <optional>
#include <string_view>

#include "server/access/account_name.hpp"
#include "server/access/privileges.hpp"

namespace shale::server {

// Nothing if MongoDB has no such role in that database.
std::optional<Privileges> builtin_privileges(const AccountName& role);

RoleNames builtin_roles(std::string_view database);

}  // namespace shale::server
