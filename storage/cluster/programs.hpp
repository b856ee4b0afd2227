#pragma once

#include <optional>
#include <string>

namespace shale::storage {

// The directory of PostgreSQL's server programs: `configured` if it is not empty, or else an
// installed one. With `major`, the version of an existing cluster, it must be of that version.
// Throws an Error that says what to install.
std::string find_server_programs(const std::string& configured, std::optional<int> major);

// A path or a name to execute psql by.
std::string find_psql(const std::string& configured);

}  // namespace shale::storage
