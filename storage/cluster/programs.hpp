#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace shale::storage {

constexpr const char* superuser = "shale";

// The directories of PostgreSQL's server programs, by major version: `configured` alone if it is
// not empty, or else the installed ones.
std::map<int, std::string> list_server_programs(const std::string& configured);

// The directory of PostgreSQL's server programs: `configured` if it is not empty, or else an
// installed one. With `major`, the version of an existing cluster, it must be of that version.
// Throws an Error that says what to install.
std::string find_server_programs(const std::string& configured, std::optional<int> major);

// The commands that create and run a cluster in Launch::directory. `parameters` are NAME=VALUE.
std::vector<std::string> initdb_command(const std::string& programs,
                                        const std::vector<std::string>& parameters);
std::vector<std::string> postgres_command(const std::string& programs,
                                          const std::vector<std::string>& parameters);
// Whether the parameters say that nothing need reach the disk.
bool skips_fsync(const std::vector<std::string>& parameters);

// The first error in the output of PostgreSQL's programs.
std::string first_complaint(const std::vector<std::string>& output);

// A path or a name to execute psql by.
std::string find_psql(const std::string& configured);

}  // namespace shale::storage
