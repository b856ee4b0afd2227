#include "storage/cluster/data_dir.hpp"

#include <fcntl.h>
#include <pwd.h>
#include <sys/stat.h>
#include <unistd.h>

#include <csignal>
#include <cstring>
#include <filesystem>
#include <functional>
#include <thread>

#include "document/vocabulary.hpp"

namespace shale::storage {

namespace fs = std::filesystem;

namespace {

constexpr std::string_view scratch_prefix = "/tmp/shale-upgrade-";

std::string scratch_link_of(const std::string& data_dir) {
  return workspace_of(data_dir) + "/scratch";
}

Descriptor wait_for_directory(const std::string& path, const std::function<void()>& meanwhile) {
  Descriptor directory(path, O_RDONLY | O_DIRECTORY);
  const auto give_up = std::chrono::steady_clock::now() + std::chrono::seconds(60);
  while (!directory.try_lock()) {
    if (std::chrono::steady_clock::now() > give_up) {
      fail(code::operation_failed, "an earlier PostgreSQL still runs in {}; stop its processes",
           path);
    }
    meanwhile();
    std::this_thread::sleep_for(poll_interval);
  }
  return directory;
}

// pg_upgrade starts its servers through pg_ctl, so they outlive it. The id in postmaster.pid may
// have been reused, but only such a server has this socket directory on its command line.
void stop_server_of_pg_upgrade(const std::string& cluster_dir) {
  const pid_t postmaster = PidFile(cluster_dir).pid;
  if (postmaster <= 0) return;
  const std::string mark = fmt::format("unix_socket_directories={}", inherited_workspace);
  for (const std::string& line : read_lines(fmt::format("/proc/{}/cmdline", postmaster))) {
    if (line.find(mark) != std::string::npos) kill(postmaster, SIGINT);  // a fast shutdown
  }
}

}  // namespace

std::string cluster_dir_of(const std::string& data_dir) {
  return (fs::absolute(data_dir) / "postgres").string();
}

std::string previous_dir_of(const std::string& data_dir) {
  return cluster_dir_of(data_dir) + ".previous";
}

std::string workspace_of(const std::string& data_dir) {
  return cluster_dir_of(data_dir) + ".upgrade";
}

PidFile::PidFile(const std::string& cluster_dir) : path(cluster_dir + "/postmaster.pid") {
  std::vector<std::string> lines = read_lines(path);
  lines.resize(8);
  pid = std::atoi(lines[0].c_str());
  directory = lines[1];
  port = lines[3];
  ready = lines[7].starts_with("ready");
}

Descriptor lock_data_dir(const std::string& data_dir) {
  std::error_code error;
  fs::create_directories(data_dir, error);
  if (error) {
    fail(code::operation_failed, "cannot create {}: {}; choose another --data-dir", data_dir,
         error.message());
  }
  Descriptor lock(data_dir + "/lock", O_RDWR | O_CREAT);
  if (!lock.try_lock()) {
    fail(code::operation_failed,
         "{} is in use by another server; stop that one, or choose another --data-dir", data_dir);
  }
  return lock;
}

std::optional<SystemUser> choose_user(const std::string& cluster_dir) {
  if (geteuid() != 0) return std::nullopt;
  struct stat status {};
  if (stat(cluster_dir.c_str(), &status) == 0 && status.st_uid != 0) {
    return SystemUser{status.st_uid, status.st_gid};
  }
  for (const char* name : {"postgres", "nobody"}) {
    if (const passwd* entry = getpwnam(name)) return SystemUser{entry->pw_uid, entry->pw_gid};
  }
  fail(code::operation_failed, "there is no user postgres or nobody; run Shale as a plain user");
}

std::optional<int> existing_major(const std::string& cluster_dir) {
  if (!fs::exists(cluster_dir)) return std::nullopt;
  const Descriptor version_file(cluster_dir + "/PG_VERSION", O_RDONLY);
  const std::vector<std::string> lines = read_lines(version_file.path());
  return lines.empty() ? 0 : std::atoi(lines.front().c_str());
}

Descriptor take_directory(const std::string& path) {
  return wait_for_directory(path, [] {});
}

Descriptor create_private_directory(const std::string& path,
                                    const std::optional<SystemUser>& owner) {
  fs::create_directory(path);
  Descriptor directory = take_directory(path);
  if (fchmod(directory.number(), S_IRWXU) != 0 ||
      (owner && fchown(directory.number(), owner->user, owner->group) != 0)) {
    fail(code::operation_failed, "cannot give {} to PostgreSQL's user; choose another --data-dir",
         path);
  }
  return directory;
}

// PostgreSQL takes these files for live if their process id is, though it be a zombie or reused.
// Those of a PostgreSQL that someone started by hand are left for it to judge. An empty one is
// from a start that was cut short, and would make PostgreSQL refuse every later one.
void remove_stale_locks(const std::string& cluster_dir) {
  const PidFile stale(cluster_dir);
  if (stale.pid != 0 && stale.directory != inherited_directory) return;
  fs::remove(cluster_dir + stale.socket_name() + ".lock");
  fs::remove(stale.path);
}

std::string create_scratch_directory(const std::string& data_dir,
                                     const std::optional<SystemUser>& owner) {
  std::string path = fmt::format("{}XXXXXX", scratch_prefix);
  if (mkdtemp(path.data()) == nullptr ||
      (owner && chown(path.c_str(), owner->user, owner->group) != 0)) {
    fail(code::operation_failed, "cannot create a directory in /tmp: {}", std::strerror(errno));
  }
  fs::create_symlink(path, scratch_link_of(data_dir));
  return path;
}

// pg_upgrade's other children end by themselves once their server has.
void discard_workspace(const std::string& data_dir) {
  const std::string workspace = workspace_of(data_dir);
  if (!fs::exists(workspace)) return;
  const Descriptor abandoned = wait_for_directory(workspace, [&] {
    stop_server_of_pg_upgrade(cluster_dir_of(data_dir));
    stop_server_of_pg_upgrade(workspace + "/new");
  });
  // PostgreSQL's user could have changed the link.
  std::error_code ignored;
  const fs::path scratch = fs::read_symlink(scratch_link_of(data_dir), ignored);
  if (scratch.string().starts_with(scratch_prefix) && scratch.parent_path() == "/tmp") {
    fs::remove_all(scratch, ignored);
  }
  fs::remove_all(workspace);
}

}  // namespace shale::storage
