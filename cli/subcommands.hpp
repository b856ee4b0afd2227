#pragma once

// Each of these throws, with one line for the operator, if it cannot do its job.

#include <string>
#include <vector>

#include "config/settings.hpp"

namespace CLI {
class App;
}

namespace shale::cli {

// Returns after SIGINT or SIGTERM. `command_line` is what getCmdLineOpts shows.
void serve(const config::Settings& settings, std::vector<std::string> command_line);

// Becomes psql, on the server's database.
[[noreturn]] void sql(const config::Settings& settings, bool read_only,
                      const std::vector<std::string>& arguments);

// Adds the subcommand that moves the private cluster to a newer PostgreSQL.
void add_upgrade_postgres_command(CLI::App& app);

// The clients of a running server. Each adds its subcommand, which runs when `app` has parsed.
void add_import_command(CLI::App& app);
void add_export_command(CLI::App& app);
void add_map_command(CLI::App& app);
void add_mirror_command(CLI::App& app);

// These add theirs to the subcommand `xml`.
void add_xml_store_commands(CLI::App& all);
void add_xml_piece_commands(CLI::App& all);

}  // namespace shale::cli
