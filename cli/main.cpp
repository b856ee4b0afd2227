#include <fmt/core.h>

#include <CLI/CLI.hpp>
#include <algorithm>

#include "cli/setting_flags.hpp"
#include "cli/subcommands.hpp"
#include "javascript/worker_main.hpp"
#include "query/javascript/channel.hpp"
#include "server/version.hpp"

namespace shale::cli {
namespace {

int run(int argc, char** argv) {
  if (argc == 3 && std::string_view(argv[1]) == query::javascript::worker_command) {
    javascript::run_worker(std::stoi(argv[2]));
  }
  CLI::App app("Shale: a MongoDB-compatible server that keeps documents in PostgreSQL tables");
  app.set_version_flag("--version", fmt::format("shale {}", server::shale_version()));
  app.footer("A setting --some-name is also the variable SHALE_SOME_NAME, and a key in --config.");
  app.require_subcommand(1);

  CLI::App* serve_command = app.add_subcommand("serve", "Run the server");
  SettingFlags serve_flags(serve_command);
  serve_command->callback([&] {
    serve(serve_flags.settings(), hide_secrets({argv, argv + argc}));
  });

  // CLI11 hands what follows `--` to a subcommand only while that still lacks a positional.
  char** const rest = std::find(argv, argv + argc, std::string_view("--"));
  const std::vector<std::string> psql_arguments(std::min(rest + 1, argv + argc), argv + argc);
  CLI::App* sql_command =
      app.add_subcommand("sql", "Run psql on the server's database; its arguments follow --");
  SettingFlags sql_flags(sql_command, {"data-dir", "postgres", "postgres-bin"});
  bool read_only = false;
  sql_command->add_flag("--read-only", read_only, "Make the session's transactions read-only");
  sql_command->callback([&] { sql(sql_flags.settings(), read_only, psql_arguments); });

  add_upgrade_postgres_command(app);
  add_import_command(app);
  add_export_command(app);
  add_map_command(app);
  add_mirror_command(app);
  CLI::App& xml_command =
      *app.add_subcommand("xml", "Keep, search and transform whole XML documents");
  xml_command.require_subcommand(1);
  add_xml_store_commands(xml_command);
  add_xml_piece_commands(xml_command);

  CLI11_PARSE(app, static_cast<int>(rest - argv), argv);
  return EXIT_SUCCESS;
}

}  // namespace
}  // namespace shale::cli

int main(int argc, char** argv) {
  try {
    return shale::cli::run(argc, argv);
  } catch (const std::exception& error) {
    fmt::print(stderr, "shale: {}\n", error.what());
    return EXIT_FAILURE;
  }
}
