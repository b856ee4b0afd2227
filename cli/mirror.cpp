#include "transfer/mirror/mirror.hpp"

#include <CLI/CLI.hpp>
#include <memory>

#include "cli/client_flags.hpp"
#include "cli/subcommands.hpp"
#include "transfer/io/stop.hpp"

namespace shale::cli {

void add_mirror_command(CLI::App& app) {
  const auto target = std::make_shared<ClientFlags>();
  const auto options = std::make_shared<transfer::mirror::Options>();
  CLI::App& command =
      *app.add_subcommand("mirror", "Copy a running MongoDB, and follow its changes");
  command.add_option("--from", options->source_uri, "The source, a replica set")
      ->type_name("URI")
      ->envname("SHALE_FROM")
      ->required();
  target->add_uri_to(command);
  command.add_option("--db,-d", options->scope.database, "Only this database [all]")
      ->type_name("NAME");
  command
      .add_option("--exclude", options->scope.excluded, "A database or a collection to leave out")
      ->type_name("DB[.NAME]");
  command.add_flag("--until-caught-up", options->until_caught_up, "End when no change is left");
  command.add_flag("--start-over", options->start_over,
                   "Forget the place, and replace the collections that exist here");
  command.add_option("--report-seconds", options->report_seconds, "How often to print the lag [5]")
      ->type_name("N");
  command.callback([target, options] {
    transfer::catch_stop_signals();
    options->target_uri = target->uri;
    transfer::mirror::run(*options);
  });
}

}  // namespace shale::cli
