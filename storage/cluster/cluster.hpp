#pragma once

// The private PostgreSQL cluster of a server that was given no --postgres. See data_dir.hpp for
// its files.

#include <condition_variable>
#include <future>
#include <mutex>
#include <optional>
#include <string>
#include <thread>
#include <vector>

#include "config/settings.hpp"
#include "storage/cluster/process.hpp"

namespace shale::storage {

// How to reach the running cluster of a data directory.
class ClusterAddress {
 public:
  // Throws an Error if it is not running.
  explicit ClusterAddress(const std::string& data_dir);

  // For libpq. Where the path is too long for a Unix socket, it goes through a descriptor
  // of this object's, which is kept across exec.
  std::string connection_string() const;

 private:
  Descriptor directory_;
  std::string host_;
  std::string port_;
};

// Runs the cluster for as long as it lives, and starts it again if it dies.
class Cluster {
 public:
  // Creates the cluster if need be, and returns once it takes connections. Throws an Error that
  // says what to do.
  explicit Cluster(const config::Settings& settings);
  ~Cluster();

  std::string connection_string() const { return address_->connection_string(); }

 private:
  void create();
  bool accepts(const std::string& name, const std::string& value) const;
  pid_t start();
  void await_ready(pid_t postmaster);
  void supervise(std::promise<void> started);
  void stop();
  [[noreturn]] void fail_with_log(std::string_view what) const;

  std::string data_dir_;
  std::string cluster_dir_;
  Descriptor lock_;
  Descriptor log_;
  std::optional<SystemUser> run_as_;
  std::string programs_;
  std::vector<std::string> parameters_;
  std::optional<ClusterAddress> address_;

  std::mutex mutex_;
  std::condition_variable stop_asked_;
  bool stopping_ = false;
  pid_t postmaster_ = 0;  // 0 while there is none
  std::thread supervisor_;
};

}  // namespace shale::storage
