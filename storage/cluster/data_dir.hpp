#pragma once

// The files of a data directory.
//
//   DIR/lock                held by the one server, or upgrade, that uses DIR
//   DIR/postgres/           the cluster, with its Unix socket; closed to other users, which is all
//                           that guards the socket
//   DIR/postgres.log        what PostgreSQL has logged since the server started
//   DIR/postgres.previous/  the cluster that an upgrade, or its rollback, has set aside
//   DIR/postgres.upgrade/   the workspace of an upgrade, with the new cluster in new/; nothing in
//   it
//                           is needed once the upgrade has ended, in whatever way
//   DIR/upgrade.log         what PostgreSQL's programs wrote during the last upgrade
//
// Every PostgreSQL process inherits a lock on its cluster's directory, and those of an upgrade one
// on the workspace. So once that lock can be taken, none of them is left, whatever a stale
// postmaster.pid says after a kill -9.

#include <chrono>
#include <optional>
#include <string>

#include "storage/cluster/process.hpp"

namespace shale::storage {

constexpr std::chrono::milliseconds poll_interval{5};

std::string cluster_dir_of(const std::string& data_dir);
std::string previous_dir_of(const std::string& data_dir);
std::string workspace_of(const std::string& data_dir);

// The lines of postmaster.pid that matter here (PostgreSQL's utils/pidfile.h).
struct PidFile {
  explicit PidFile(const std::string& cluster_dir);

  std::string socket_name() const { return "/.s.PGSQL." + port; }

  std::string path;
  pid_t pid;
  std::string directory;
  std::string port;
  bool ready;
};

// Creates the directory if need be. Throws an Error if it is in use.
Descriptor lock_data_dir(const std::string& data_dir);

// PostgreSQL refuses to run as root. It runs as the cluster's owner, or an unprivileged account.
std::optional<SystemUser> choose_user(const std::string& cluster_dir);
// Nothing if there is no cluster.
std::optional<int> existing_major(const std::string& cluster_dir);

// Opens and locks a directory once the processes of an earlier start have left it.
Descriptor take_directory(const std::string& path);
// The same for a new directory, which is closed to all but PostgreSQL's user.
Descriptor create_private_directory(const std::string& path,
                                    const std::optional<SystemUser>& owner);
// For the holder of the cluster's directory.
void remove_stale_locks(const std::string& cluster_dir);

// A directory in /tmp that goes with the workspace. pg_upgrade must be able to write to its current
// directory and to reach that by its real path, and PostgreSQL's user may have no way through DIR.
std::string create_scratch_directory(const std::string& data_dir,
                                     const std::optional<SystemUser>& owner);

// Stops what an upgrade has left running, and removes its workspace. The caller has locked the
// data directory, and holds no lock on the workspace.
void discard_workspace(const std::string& data_dir);

}  // namespace shale::storage
