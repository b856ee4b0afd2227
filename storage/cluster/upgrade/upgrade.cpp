#include "storage/cluster/upgrade/upgrade.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>

#include "storage/cluster/data_dir.hpp"
#include "storage/cluster/programs.hpp"
#include "storage/cluster/tuning.hpp"
#include "storage/cluster/upgrade/contents.hpp"
#include "storage/cluster/upgrade/previous.hpp"
#include "storage/cluster/upgrade/workspace.hpp"

namespace shale::storage {

namespace fs = std::filesystem;

namespace {

constexpr int first_with_no_sync = 15;
constexpr int first_with_default_checksums = 18;

// The setting postgres-bin may name either version, so both places count.
std::map<int, std::string> known_programs(const config::Settings& settings) {
  std::map<int, std::string> known = list_server_programs(settings.postgres_bin);
  if (!settings.postgres_bin.empty()) known.merge(list_server_programs(""));
  return known;
}

// The server's own, since pg_upgrade needs its locks and its preloaded libraries too. But nothing
// may connect, or change rows between the two inventories.
std::vector<std::string> upgrade_parameters(const config::Settings& settings) {
  std::vector<std::string> parameters = cluster_parameters(settings);
  parameters.insert(parameters.end(),
                    {"listen_addresses=", fmt::format("port={}", Workspace::port), "autovacuum=off",
                     "max_logical_replication_workers=0", "synchronous_standby_names="});
  return parameters;
}

// pg_upgrade puts this between double quotes for one shell, and pg_ctl hands it to another.
std::string options_for_pg_upgrade(const UpgradeSide& side) {
  std::string options;
  for (const std::string& parameter : side.parameters) {
    options += " -c ";
    for (const char letter : quote_for_shell(parameter)) {
      if (std::string_view("\\\"$`").find(letter) != std::string_view::npos) options += '\\';
      options += letter;
    }
  }
  return options;
}

// Settings, rules of access, and whatever else the user has put beside them, such as certificates.
bool is_users_file(const std::string& name) {
  constexpr std::string_view of_postgres[] = {"base",       "global",           "log",
                                              "PG_VERSION", "current_logfiles", "backup_manifest",
                                              origin_file,  own_writes_file};
  constexpr std::string_view starts[] = {"pg_", "postmaster.", ".s.PGSQL.", "backup_label",
                                         "tablespace_map"};
  if (name.ends_with(".conf")) return true;
  return std::ranges::count(of_postgres, name) == 0 &&
         std::ranges::none_of(starts, [&](auto start) { return name.starts_with(start); });
}

class Upgrade {
 public:
  Upgrade(Workspace& workspace, UpgradeSide& old_side, UpgradeSide& new_side, const Report& report)
      : workspace_(workspace), old_(old_side), new_(new_side), report_(report) {}

  // Leaves a checked copy in the workspace. Returns what the user may want to do to it.
  std::vector<std::string> make_copy() {
    report_(fmt::format("Starting the cluster on PostgreSQL {} ({})", old_.major, old_.programs));
    ClusterNeeds needs;
    Inventory original;
    with(old_, [&](const RunningCluster& cluster) {
      needs = survey_cluster(cluster);
      require_space(needs.bytes);
      report_("Reading every row");
      original = take_inventory(cluster);
    });

    report_(fmt::format("Creating a cluster on PostgreSQL {} ({})", new_.major, new_.programs));
    create_cluster(needs);
    with(new_, [&](const RunningCluster& cluster) { require_extensions(cluster, needs); });
    report_("Copying the data with pg_upgrade");
    run_pg_upgrade();

    std::vector<std::string> advice;
    with(new_, [&](const RunningCluster& cluster) {
      report_(fmt::format("Comparing {} rows in {} tables", original.rows, original.tables));
      require_same(original, take_inventory(cluster));
      if (const int rebuilt = rebuild_locale_indexes(cluster)) {
        report_(fmt::format("SQL indexes that sort by a locale were rebuilt: {}", rebuilt));
      }
      report_("Gathering statistics");
      gather_statistics(cluster);
      advice = extension_updates(cluster);
    });
    return advice;
  }

 private:
  void with(const UpgradeSide& side, const std::function<void(const RunningCluster&)>& work) {
    workspace_.with_server(side, [&](const std::string& address) {
      work({address, workspace_.interrupt()});
    });
  }

  void require_space(int64_t bytes) const {
    const uintmax_t available = fs::space(workspace_.path()).available;
    if (std::cmp_less(available, bytes)) {
      fail(code::out_of_disk_space, "the copy needs at least {} MB, and the disk has {} MB free",
           bytes >> 20, available >> 20);
    }
  }

  // pg_upgrade refuses clusters that differ in checksums or in the size of their WAL segments. It
  // flushes the whole directory at its end, and so also the files that are added here.
  void create_cluster(const ClusterNeeds& needs) {
    new_.directory = create_private_directory(new_.path, workspace_.user());
    std::vector<std::string> initdb = initdb_command(new_.programs, new_.parameters);
    initdb.push_back(fmt::format("--wal-segsize={}", needs.wal_segment_mb));
    if (needs.has_checksums) {
      initdb.emplace_back("--data-checksums");
    } else if (new_.major >= first_with_default_checksums) {
      initdb.emplace_back("--no-data-checksums");
    }
    workspace_.run(std::move(initdb), new_.directory);

    std::vector<std::string> copy = {"/bin/cp", "-RPp", "--remove-destination"};
    for (const fs::directory_entry& entry : fs::directory_iterator(old_.path)) {
      const std::string name = entry.path().filename();
      if (is_users_file(name)) copy.push_back(fmt::format("{}/{}", inherited_directory, name));
    }
    copy.push_back(fmt::format("{}/new/", inherited_workspace));
    workspace_.run(std::move(copy), old_.directory);
    record_origin(old_.path, new_.path);
  }

  void require_extensions(const RunningCluster& cluster, const ClusterNeeds& needs) const {
    const std::vector<std::string> missing = missing_extensions(cluster, needs.extensions);
    if (missing.empty()) return;
    fail(code::operation_failed,
         "PostgreSQL {} lacks extensions that the cluster uses: {:?}; install them for that "
         "version, or drop them",
         new_.major, fmt::join(missing, ", "));
  }

  // It copies the files. With --link it would be quicker, but there would be no way back.
  void run_pg_upgrade() {
    std::vector<std::string> command = {new_.programs + "/pg_upgrade",
                                        fmt::format("--username={}", superuser),
                                        fmt::format("--socketdir={}", inherited_workspace),
                                        "--old-bindir=" + old_.programs,
                                        "--new-bindir=" + new_.programs,
                                        fmt::format("--old-datadir={}", inherited_directory),
                                        fmt::format("--new-datadir={}/new", inherited_workspace),
                                        fmt::format("--old-port={}", Workspace::port),
                                        fmt::format("--new-port={}", Workspace::port),
                                        "--old-options=" + options_for_pg_upgrade(old_),
                                        "--new-options=" + options_for_pg_upgrade(new_)};
    if (skips_fsync(new_.parameters) && new_.major >= first_with_no_sync) {
      command.emplace_back("--no-sync");
    }
    workspace_.run(std::move(command), old_.directory);
  }

  Workspace& workspace_;
  const UpgradeSide& old_;
  UpgradeSide& new_;
  const Report& report_;
};

UpgradeSide old_side_of(const config::Settings& settings) {
  const std::string path = cluster_dir_of(settings.data_dir);
  const int major = existing_major(path).value();
  const std::map<int, std::string> known = known_programs(settings);
  if (!known.contains(major)) {
    fail(code::operation_failed,
         "the cluster is from PostgreSQL {0}, whose programs the upgrade needs too; install "
         "postgresql-{0}, or give their directory with --postgres-bin",
         major);
  }
  for (const char* signal_file : {"standby.signal", "recovery.signal"}) {
    if (fs::exists(fs::path(path) / signal_file)) {
      fail(code::operation_failed, "{} has {}; upgrade only a primary", path, signal_file);
    }
  }
  return {major, known.at(major), path, take_directory(path), upgrade_parameters(settings)};
}

UpgradeSide new_side_of(const config::Settings& settings, const UpgradeRequest& request) {
  const std::map<int, std::string> known =
      request.to.empty() ? known_programs(settings) : list_server_programs(request.to);
  if (known.empty()) {
    fail(code::operation_failed, "{} has no server programs of a PostgreSQL that Shale supports",
         request.to);
  }
  const auto& [major, programs] = *known.rbegin();
  std::vector<std::string> parameters = upgrade_parameters(settings);
  // The archive must get nothing from a cluster that may yet be discarded.
  parameters.emplace_back("archive_mode=off");
  return {major, programs, workspace_of(settings.data_dir) + "/new", {}, std::move(parameters)};
}

void require_usable(const UpgradeSide& side, std::string_view program) {
  if (access(fmt::format("{}/{}", side.programs, program).c_str(), X_OK) != 0) {
    fail(code::operation_failed, "{} has no {}; install all of PostgreSQL {}", side.programs,
         program, side.major);
  }
  // pg_upgrade does not quote these for its shell.
  if (side.programs.find_first_of("\\\"$`") != std::string::npos) {
    fail(code::operation_failed, "pg_upgrade cannot run programs from a path such as {:?}",
         side.programs);
  }
}

void report_next_steps(const config::Settings& settings, const UpgradeSide& side,
                       const Report& report) {
  report(fmt::format("\nThe cluster is now on PostgreSQL {}. The old one is kept in {}.",
                     side.major, previous_dir_of(settings.data_dir)));
  const std::map<int, std::string> served = list_server_programs(settings.postgres_bin);
  if (!served.contains(side.major) || !fs::equivalent(served.at(side.major), side.programs)) {
    report(fmt::format("From now on, start the server with --postgres-bin {}",
                       quote_for_shell(side.programs)));
  }
  const std::string command =
      "shale upgrade-postgres --data-dir " + quote_for_shell(settings.data_dir);
  report("Start the server and try your application. Then run one of these:");
  report(fmt::format("  {} --remove-previous", command));
  report(fmt::format("  {} --rollback", command));
}

}  // namespace

void upgrade_cluster(const config::Settings& settings, const UpgradeRequest& request,
                     const query::Interrupt& interrupt, const Report& report) {
  const Descriptor turn = lock_upgrades(settings.data_dir);
  const Descriptor lock = lock_out_server(settings.data_dir);
  discard_workspace(settings.data_dir);
  UpgradeSide old_side = old_side_of(settings);
  UpgradeSide new_side = new_side_of(settings, request);
  if (new_side.major < old_side.major) {
    fail(code::operation_failed, "the cluster is on PostgreSQL {}, and cannot move to the older {}",
         old_side.major, new_side.major);
  }
  if (new_side.major == old_side.major && !request.allows_same_version) {
    return report(
        fmt::format("The cluster is already on PostgreSQL {}. For a newer one, install it or name "
                    "it with --to.",
                    old_side.major));
  }
  if (fs::exists(previous_dir_of(settings.data_dir)) && !request.is_dry_run) {
    fail(code::operation_failed, "an upgrade needs the name postgres.previous to be free. {}",
         describe_previous(settings.data_dir));
  }
  require_usable(old_side, "pg_ctl");
  require_usable(new_side, "pg_upgrade");

  Workspace workspace(settings.data_dir, interrupt);
  std::vector<std::string> advice;
  try {
    require_exchangeable(settings.data_dir);
    advice = Upgrade(workspace, old_side, new_side, report).make_copy();
    interrupt.check();
  } catch (const std::exception& error) {
    fail(code::operation_failed, "{}\nThe cluster is unchanged, and still on PostgreSQL {}.",
         error.what(), old_side.major);
  }
  if (request.is_dry_run) {
    return report("\nThe copy passed its check, and is discarded. The cluster is unchanged.");
  }
  put_in_use(settings.data_dir, new_side.path);
  report_next_steps(settings, new_side, report);
  for (const std::string& sentence : advice) report(sentence);
}

}  // namespace shale::storage
