#pragma once

// Each of these throws, with one line for the operator, if it cannot do its job.

#include <string>
#include <vector>

#include "config/settings.hpp"

namespace shale::cli {

// Returns after SIGINT or SIGTERM. `command_line` is what getCmdLineOpts shows.
void serve(const config::Settings& settings, std::vector<std::string> command_line);

// Becomes psql, on the server's database.
[[noreturn]] void sql(const config::Settings& settings, const std::vector<std::string>& arguments);

}  // namespace shale::cli
