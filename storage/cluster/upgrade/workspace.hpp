#pragma once

// Where an upgrade builds the new cluster, and how it runs PostgreSQL's programs meanwhile.

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "query/interrupt.hpp"
#include "storage/cluster/process.hpp"

namespace shale::storage {

// The old cluster or the new one, with the programs that run it.
struct UpgradeSide {
  int major;
  std::string programs;
  std::string path;
  // Locked.
  Descriptor directory;
  // Each as NAME=VALUE.
  std::vector<std::string> parameters;
};

// The caller has locked the data directory. Whatever still runs or lies in the workspace at its end
// is stopped and removed.
class Workspace {
 public:
  // pg_upgrade's default. It only names the socket.
  static constexpr const char* port = "50432";

  Workspace(const std::string& data_dir, const query::Interrupt& interrupt);
  Workspace(const Workspace&) = delete;
  ~Workspace();

  const std::string& path() const { return path_; }
  const std::optional<SystemUser>& user() const { return user_; }
  const query::Interrupt& interrupt() const { return interrupt_; }

  // Runs a program as PostgreSQL's user, with `directory` as its inherited_directory. If it fails,
  // the Error quotes the end of its output.
  void run(std::vector<std::string> command, const Descriptor& directory);

  // Runs the cluster during `work`, which is given a connection string without a database. Its
  // only socket is in the workspace, so no client can write to it.
  void with_server(const UpgradeSide& side, const std::function<void(const std::string&)>& work);

 private:
  pid_t start(std::vector<std::string> command, const Descriptor& directory);
  std::vector<std::string> output_since(size_t line) const;
  std::string save_reports();

  const std::string data_dir_;
  const std::string path_;
  const std::string log_path_;
  const query::Interrupt& interrupt_;
  const std::optional<SystemUser> user_;
  Descriptor log_;
  Descriptor directory_;
  std::string scratch_;
};

}  // namespace shale::storage
