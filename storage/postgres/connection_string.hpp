#pragma once

#include <string>
#include <string_view>

namespace shale::storage {

// "keyword='value'", as a part of a libpq connection string.
std::string connection_setting(std::string_view keyword, std::string_view value);

// The same database, with what it takes to follow a failover wherever neither `target` nor libpq's
// variables say otherwise: only a host that takes writes will do, and a silent one is given up.
// Throws BadValue.
std::string with_failover_defaults(const std::string& target);

// Puts the settings of a connection string or URL into libpq's environment variables, and returns
// as a connection string those that have no variable. A program that is then executed takes them
// as its defaults, and shows no password in the process list. Throws BadValue.
std::string move_to_environment(const std::string& target);

}  // namespace shale::storage
