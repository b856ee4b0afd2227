#include <CLI/CLI.hpp>
#include <csignal>
#include <cstdio>
#include <memory>

#include "cli/setting_flags.hpp"
#include "cli/subcommands.hpp"
#include "storage/cluster/upgrade/upgrade.hpp"

namespace shale::cli {
namespace {

query::Interrupt upgrade_interrupt;

// The upgrade then stops its programs and removes its copy.
void interrupt_upgrade_on_signals() {
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    // Under nohup, SIGHUP stays ignored.
    const auto before = std::signal(number, [](int) { upgrade_interrupt.kill(code::interrupted); });
    if (before == SIG_IGN && number == SIGHUP) std::signal(number, SIG_IGN);
  }
}

// The work goes on if nobody reads this any more.
void print_upgrade_step(const std::string& line) {
  std::puts(line.c_str());
  std::fflush(stdout);
}

struct UpgradeCommand {
  void run() const {
    const config::Settings settings = flags.settings();
    if (!settings.postgres.empty()) {
      fail(code::bad_value,
           "this upgrades only a private cluster, and the setting postgres names another "
           "PostgreSQL; upgrade that with its own tools");
    }
    std::signal(SIGPIPE, SIG_IGN);
    if (rolls_back) return storage::roll_back_upgrade(settings, print_upgrade_step);
    if (undoes_rollback) return storage::undo_rollback(settings, print_upgrade_step);
    if (removes_previous) {
      return storage::remove_previous_cluster(settings, discards_writes, print_upgrade_step);
    }
    interrupt_upgrade_on_signals();
    storage::upgrade_cluster(settings, request, upgrade_interrupt, print_upgrade_step);
  }

  SettingFlags flags;
  storage::UpgradeRequest request;
  bool rolls_back = false;
  bool undoes_rollback = false;
  bool removes_previous = false;
  bool discards_writes = false;
};

}  // namespace

void add_upgrade_postgres_command(CLI::App& app) {
  CLI::App* command = app.add_subcommand(
      "upgrade-postgres", "Move the private cluster to a newer PostgreSQL, and keep the old one");
  // CLI11 keeps pointers into the flags, so they are made in their place.
  const std::shared_ptr<UpgradeCommand> upgrade(new UpgradeCommand{
      .flags = SettingFlags(command, {"data-dir", "postgres-bin", "postgres-setting"})});
  CLI::Option* to = command->add_option("--to", upgrade->request.to,
                                        "The new PostgreSQL's programs [the newest installed]");
  to->type_name("DIR");
  CLI::Option* dry_run = command->add_flag("--dry-run", upgrade->request.is_dry_run,
                                           "Make and check the new cluster, and then discard it");
  CLI::Option* same =
      command->add_flag("--allow-same-version", upgrade->request.allows_same_version,
                        "Go on even if the major version stays the same");
  CLI::Option* rollback = command->add_flag("--rollback", upgrade->rolls_back,
                                            "Go back to the old cluster, without the writes since");
  rollback->excludes(to, dry_run, same);
  CLI::Option* undo = command->add_flag("--undo-rollback", upgrade->undoes_rollback,
                                        "Return to the upgraded cluster after a rollback");
  undo->excludes(to, dry_run, same, rollback);
  CLI::Option* remove =
      command->add_flag("--remove-previous", upgrade->removes_previous,
                        "Delete the cluster that an upgrade or a rollback has set aside");
  remove->excludes(to, dry_run, same, rollback, undo);
  command
      ->add_flag("--discard-writes", upgrade->discards_writes,
                 "Delete it even if it may have writes that the cluster in use lacks")
      ->needs(remove);
  command->callback([upgrade] { upgrade->run(); });
}

}  // namespace shale::cli
