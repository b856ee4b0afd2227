#include "storage/cluster/upgrade/previous.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <cstring>
#include <filesystem>

#include "storage/cluster/data_dir.hpp"
#include "storage/cluster/programs.hpp"
#include "storage/cluster/upgrade/upgrade.hpp"

namespace shale::storage {

namespace fs = std::filesystem;

namespace {

// It is the first field of the control file in every version (PostgreSQL's catalog/pg_control.h).
std::string system_identifier(const std::string& cluster_dir) {
  const Descriptor control(cluster_dir + "/global/pg_control", O_RDONLY);
  uint64_t identifier = 0;
  if (read(control.number(), &identifier, sizeof identifier) != sizeof identifier) {
    fail(code::operation_failed, "cannot read the control file of {}", cluster_dir);
  }
  return std::to_string(identifier);
}

bool was_made_from(const std::string& copy, const std::string& original) {
  return read_lines(fmt::format("{}/{}", copy, origin_file)) ==
         std::vector{system_identifier(original)};
}

void sync_directory(const std::string& path) {
  if (fsync(Descriptor(path, O_RDONLY | O_DIRECTORY).number()) != 0) {
    fail(code::operation_failed, "cannot flush {}: {}", path, std::strerror(errno));
  }
}

// With two plain renames there would be a moment without a cluster, in which a crash would make the
// next server create an empty one.
void exchange_directories(const std::string& one, const std::string& other) {
  if (renameat2(AT_FDCWD, one.c_str(), AT_FDCWD, other.c_str(), RENAME_EXCHANGE) != 0) {
    fail(code::operation_failed,
         "cannot exchange {} and {}: {}; the data directory must be on a file system with atomic "
         "exchange, such as ext4, XFS or Btrfs",
         one, other, std::strerror(errno));
  }
}

// take_directory() knows only of the servers that Shale has started.
Descriptor take_stopped_cluster(const std::string& cluster_dir) {
  Descriptor directory = take_directory(cluster_dir);
  remove_stale_locks(cluster_dir);
  const pid_t postmaster = PidFile(cluster_dir).pid;
  if (postmaster > 0 && (kill(postmaster, 0) == 0 || errno == EPERM)) {
    fail(code::operation_failed, "PostgreSQL runs in {} as process {}; stop it first", cluster_dir,
         postmaster);
  }
  return directory;
}

}  // namespace

Descriptor lock_upgrades(const std::string& data_dir) {
  if (!fs::exists(cluster_dir_of(data_dir) + "/PG_VERSION")) {
    fail(code::operation_failed, "{} has no cluster; give the --data-dir of the server", data_dir);
  }
  Descriptor lock(data_dir, O_RDONLY | O_DIRECTORY);
  if (!lock.try_lock()) {
    fail(code::operation_failed, "another `shale upgrade-postgres` is at work in {}", data_dir);
  }
  return lock;
}

Descriptor lock_out_server(const std::string& data_dir) {
  Descriptor lock(data_dir + "/lock", O_RDWR | O_CREAT);
  if (!lock.try_lock()) fail(code::operation_failed, "a server uses {}; stop it first", data_dir);
  return lock;
}

void record_origin(const std::string& original, const std::string& copy) {
  const std::string line = system_identifier(original) + '\n';
  const Descriptor file(fmt::format("{}/{}", copy, origin_file), O_WRONLY | O_CREAT | O_EXCL);
  const std::optional<SystemUser> owner = choose_user(copy);
  if (write(file.number(), line.data(), line.size()) != std::ssize(line) ||
      (owner && fchown(file.number(), owner->user, owner->group) != 0)) {
    fail(code::operation_failed, "cannot write to {}: {}", copy, std::strerror(errno));
  }
}

void require_exchangeable(const std::string& data_dir) {
  const std::string cluster_dir = cluster_dir_of(data_dir);
  struct statx cluster {};
  statx(AT_FDCWD, cluster_dir.c_str(), AT_SYMLINK_NOFOLLOW, STATX_TYPE, &cluster);
  if (!S_ISDIR(cluster.stx_mode) || (cluster.stx_attributes & STATX_ATTR_MOUNT_ROOT) != 0) {
    fail(code::operation_failed,
         "{} is a link or a mount point, so no new cluster can take its place; link or mount the "
         "whole data directory instead",
         cluster_dir);
  }
  const std::string probe = workspace_of(data_dir) + "/probe";
  for (const char* suffix : {"1", "2"}) fs::create_directory(probe + suffix);
  exchange_directories(probe + "1", probe + "2");
}

// The original never enters the workspace, which anyone may discard.
void put_in_use(const std::string& data_dir, const std::string& copy) {
  fs::rename(copy, previous_dir_of(data_dir));
  sync_directory(workspace_of(data_dir));
  sync_directory(data_dir);
  exchange_directories(cluster_dir_of(data_dir), previous_dir_of(data_dir));
  sync_directory(data_dir);
}

void roll_back_upgrade(const config::Settings& settings, const Report& report) {
  const Descriptor turn = lock_upgrades(settings.data_dir);
  const Descriptor lock = lock_out_server(settings.data_dir);
  const std::string current = cluster_dir_of(settings.data_dir);
  const std::string previous = previous_dir_of(settings.data_dir);
  if (!fs::exists(previous)) {
    fail(code::operation_failed, "{} has no previous cluster to go back to", settings.data_dir);
  }
  if (!was_made_from(current, previous)) {
    fail(code::operation_failed,
         "there is no upgrade to roll back: the cluster in use was not made from {}", previous);
  }
  const int major = existing_major(previous).value();
  if (!list_server_programs(settings.postgres_bin).contains(major) &&
      !list_server_programs("").contains(major)) {
    fail(code::operation_failed,
         "the previous cluster needs PostgreSQL {0}; install postgresql-{0}, or give its programs' "
         "directory with --postgres-bin",
         major);
  }
  const Descriptor upgraded = take_stopped_cluster(current);
  const Descriptor original = take_stopped_cluster(previous);
  exchange_directories(current, previous);
  sync_directory(settings.data_dir);
  report(fmt::format("The cluster from before the upgrade, on PostgreSQL {}, is in use again.",
                     major));
  report(fmt::format("What was written since the upgrade is only in {}.", previous));
  if (!list_server_programs(settings.postgres_bin).contains(major)) {
    report("Start the server without its setting postgres-bin, which names another version.");
  }
}

// It first loses its name, so that no rollback can take what is half deleted.
void remove_previous_cluster(const config::Settings& settings, const Report& report) {
  const Descriptor turn = lock_upgrades(settings.data_dir);
  const std::string previous = previous_dir_of(settings.data_dir);
  const std::string doomed = cluster_dir_of(settings.data_dir) + ".removed";
  const bool was_begun = fs::remove_all(doomed) > 0;
  if (fs::exists(previous)) {
    const Descriptor directory = take_stopped_cluster(previous);
    fs::rename(previous, doomed);
    sync_directory(settings.data_dir);
    fs::remove_all(doomed);
  } else if (!was_begun) {
    return report("There is no previous cluster.");
  }
  report(fmt::format("Removed {}.", previous));
}

}  // namespace shale::storage
