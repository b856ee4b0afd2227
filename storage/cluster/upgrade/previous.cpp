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

// False also if either is no cluster.
bool was_made_from(const std::string& copy, const std::string& original) {
  try {
    return read_lines(fmt::format("{}/{}", copy, origin_file)) ==
           std::vector{system_identifier(original)};
  } catch (const Error&) {
    return false;
  }
}

fs::path own_writes_mark(const std::string& cluster_dir) {
  return fs::path(cluster_dir) / own_writes_file;
}

// Whether resolving the path enters the directory, even if another link then leads out of it.
bool leads_through(const fs::path& path, const fs::path& directory) {
  std::error_code ignored;
  if (!fs::exists(path, ignored)) return false;  // so no loop of links is followed below
  fs::path prefix;
  for (const fs::path& part : fs::absolute(path)) {
    prefix /= part;
    if (fs::equivalent(prefix, directory, ignored)) return true;
    if (fs::is_symlink(prefix, ignored) &&
        leads_through(prefix.parent_path() / fs::read_symlink(prefix), directory)) {
      return true;
    }
  }
  return false;
}

// The first path of a cluster that would break without the directory. PostgreSQL may be running,
// and deleting files meanwhile.
std::optional<fs::path> find_dependence(const fs::path& cluster, const fs::path& directory) {
  if (leads_through(cluster, directory)) return cluster;
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(cluster, ignored)) {
    if (entry.is_symlink(ignored)) {
      if (leads_through(entry.path(), directory)) return entry.path();
    } else if (entry.is_directory(ignored)) {
      if (auto found = find_dependence(entry.path(), directory)) return found;
    }
  }
  return std::nullopt;
}

void require_independent(const std::string& current, const std::string& directory) {
  if (!fs::exists(directory)) return;
  if (const std::optional<fs::path> link = find_dependence(current, directory)) {
    fail(code::operation_failed, "{} is in use, because {} leads into it; nothing was removed",
         directory, link->string());
  }
}

void write_cluster_file(const std::string& cluster_dir, const char* name, std::string_view content,
                        int flags) {
  const Descriptor file(fmt::format("{}/{}", cluster_dir, name),
                        O_WRONLY | O_CREAT | O_NOFOLLOW | flags);
  const std::optional<SystemUser> owner = choose_user(cluster_dir);
  if (write(file.number(), content.data(), content.size()) != std::ssize(content) ||
      (owner && fchown(file.number(), owner->user, owner->group) != 0) ||
      fsync(file.number()) != 0) {
    fail(code::operation_failed, "cannot write to {}: {}", cluster_dir, std::strerror(errno));
  }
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

// The mark comes before the exchange and the other goes after it, so a crash can only leave one too
// many, which makes a removal ask for its flag.
void return_to_previous(const config::Settings& settings, std::string_view which,
                        const Report& report) {
  const std::string current = cluster_dir_of(settings.data_dir);
  const std::string previous = previous_dir_of(settings.data_dir);
  const int major = existing_major(previous).value();
  if (!list_server_programs(settings.postgres_bin).contains(major) &&
      !list_server_programs("").contains(major)) {
    fail(code::operation_failed,
         "the previous cluster needs PostgreSQL {0}; install postgresql-{0}, or give its programs' "
         "directory with --postgres-bin",
         major);
  }
  const Descriptor leaving = take_stopped_cluster(current);
  const Descriptor returning = take_stopped_cluster(previous);
  write_cluster_file(current, own_writes_file, "", O_TRUNC);
  sync_directory(current);
  exchange_directories(current, previous);
  sync_directory(settings.data_dir);
  fs::remove(own_writes_mark(current));
  report(fmt::format("The {}, on PostgreSQL {}, is in use again.", which, major));
  report(describe_previous(settings.data_dir));
  if (!list_server_programs(settings.postgres_bin).contains(major)) {
    report("Start the server without its setting postgres-bin, which names another version.");
  }
}

}  // namespace

std::string describe_previous(const std::string& data_dir) {
  const std::string current = cluster_dir_of(data_dir);
  const std::string previous = previous_dir_of(data_dir);
  if (const std::optional<fs::path> link = find_dependence(current, previous)) {
    return fmt::format("{} is in use, because {} leads into it.", previous, link->string());
  }
  const bool is_original = was_made_from(current, previous);
  if (!is_original && !was_made_from(previous, current)) {
    return fmt::format(
        "{} is not from an upgrade of the cluster in use; move or delete it yourself.", previous);
  }
  if (!fs::exists(own_writes_mark(previous))) {
    return fmt::format("{} is not in use; `shale upgrade-postgres --remove-previous` removes it.",
                       previous);
  }
  return fmt::format(
      "What was written {} is only in {}. `shale upgrade-postgres {}` puts that in use again, and "
      "`--remove-previous --discard-writes` deletes it with those writes.",
      is_original ? "between the rollback and its undoing" : "between the upgrade and its rollback",
      previous, is_original ? "--rollback" : "--undo-rollback");
}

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
  write_cluster_file(copy, origin_file, system_identifier(original) + '\n', O_EXCL);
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
    fail(code::operation_failed, "there is no upgrade to roll back. {}",
         describe_previous(settings.data_dir));
  }
  return_to_previous(settings, "cluster from before the upgrade", report);
}

void undo_rollback(const config::Settings& settings, const Report& report) {
  const Descriptor turn = lock_upgrades(settings.data_dir);
  const Descriptor lock = lock_out_server(settings.data_dir);
  const std::string previous = previous_dir_of(settings.data_dir);
  if (!was_made_from(previous, cluster_dir_of(settings.data_dir)) ||
      !fs::exists(own_writes_mark(previous))) {
    fail(code::operation_failed, "{} has no rollback to undo", settings.data_dir);
  }
  return_to_previous(settings, "upgraded cluster", report);
}

// It first loses its name, so that no rollback can take what is half deleted.
void remove_previous_cluster(const config::Settings& settings, bool discards_writes,
                             const Report& report) {
  const Descriptor turn = lock_upgrades(settings.data_dir);
  const std::string current = cluster_dir_of(settings.data_dir);
  const std::string previous = previous_dir_of(settings.data_dir);
  const std::string doomed = current + ".removed";
  require_independent(current, doomed);
  require_independent(current, previous);
  const bool was_begun = fs::remove_all(doomed) > 0;
  if (fs::exists(previous)) {
    const bool is_related = was_made_from(current, previous) || was_made_from(previous, current);
    if (!is_related || (fs::exists(own_writes_mark(previous)) && !discards_writes)) {
      fail(code::operation_failed, "nothing was removed. {}", describe_previous(settings.data_dir));
    }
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
