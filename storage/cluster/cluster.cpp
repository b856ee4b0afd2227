#include "storage/cluster/cluster.hpp"

#include <fcntl.h>
#include <spdlog/spdlog.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <filesystem>

#include "document/vocabulary.hpp"
#include "storage/cluster/data_dir.hpp"
#include "storage/cluster/programs.hpp"
#include "storage/cluster/tuning.hpp"
#include "storage/cluster/upgrade/previous.hpp"
#include "storage/postgres/connection_string.hpp"

namespace shale::storage {

namespace fs = std::filesystem;
using namespace std::chrono_literals;

ClusterAddress::ClusterAddress(const std::string& data_dir) : host_(cluster_dir_of(data_dir)) {
  if (fs::exists(host_)) directory_ = Descriptor(host_, O_RDONLY | O_DIRECTORY);
  const PidFile running(host_);
  if (!running.ready) {
    fail(code::operation_failed,
         "no server is running on {}; start `shale serve`, or give its --data-dir", data_dir);
  }
  port_ = running.port;
  // To libpq, a comma separates hosts.
  if (host_.size() + running.socket_name().size() >= sizeof(sockaddr_un::sun_path) ||
      host_.find(',') != std::string::npos) {
    fcntl(directory_.number(), F_SETFD, 0);
    host_ = directory_.path();
  }
}

std::string ClusterAddress::connection_string() const {
  return fmt::format("{} port={} user={} dbname=postgres", connection_setting("host", host_), port_,
                     superuser);
}

Cluster::Cluster(const config::Settings& settings)
    : data_dir_(settings.data_dir),
      cluster_dir_(cluster_dir_of(data_dir_)),
      lock_(lock_data_dir(data_dir_)),
      log_(data_dir_ + "/postgres.log", O_WRONLY | O_CREAT | O_TRUNC | O_APPEND | O_NOFOLLOW),
      run_as_(choose_user(cluster_dir_)),
      programs_(find_server_programs(settings.postgres_bin, existing_major(cluster_dir_))),
      parameters_(cluster_parameters(settings)) {
  discard_workspace(data_dir_);
  if (const std::string previous = previous_dir_of(data_dir_); fs::exists(previous)) {
    if (!fs::exists(cluster_dir_)) {
      fail(code::operation_failed,
           "{} is missing, and {} is kept from an upgrade; rename a cluster to the first name",
           cluster_dir_, previous);
    }
    spdlog::info("{}", describe_previous(data_dir_));
  }
  if (!fs::exists(cluster_dir_)) create();
  // It goes first, so that the user's own choice overrides it.
  if (accepts("default_toast_compression", "lz4")) {
    parameters_.insert(parameters_.begin(), "default_toast_compression=lz4");
  }

  std::promise<void> started;
  std::future<void> outcome = started.get_future();
  supervisor_ = std::thread(&Cluster::supervise, this, std::move(started));
  try {
    outcome.get();
    address_.emplace(data_dir_);
  } catch (...) {
    stop();
    throw;
  }
}

Cluster::~Cluster() {
  stop();
}

// The cluster gets its name only when it is whole, so an interrupted first start leaves no trap.
void Cluster::create() {
  const std::string draft = cluster_dir_ + ".new";
  if (fs::exists(draft)) {
    const Descriptor abandoned = take_directory(draft);
    fs::remove_all(draft);
  }
  const Descriptor directory = create_private_directory(draft, run_as_);
  const Launch initdb{.arguments = initdb_command(programs_, parameters_),
                      .output = &log_,
                      .directory = &directory,
                      .run_as = run_as_};
  if (!wait_for_success(spawn(initdb))) fail_with_log("initdb failed");
  fs::rename(draft, cluster_dir_);
  fsync(Descriptor(data_dir_, O_RDONLY | O_DIRECTORY).number());
}

// Whether this build of PostgreSQL has the value. With -C it only reads its settings and exits.
bool Cluster::accepts(const std::string& name, const std::string& value) const {
  const Descriptor directory(cluster_dir_, O_RDONLY | O_DIRECTORY);
  const Descriptor ignored("/dev/null", O_WRONLY);
  return wait_for_success(spawn({.arguments = {programs_ + "/postgres", "-C", name, "-D",
                                               inherited_directory, "-c", name + '=' + value},
                                 .output = &ignored,
                                 .directory = &directory,
                                 .run_as = run_as_}));
}

pid_t Cluster::start() {
  const Descriptor directory = take_directory(cluster_dir_);
  remove_stale_locks(cluster_dir_);
  const Launch postgres{.arguments = postgres_command(programs_, parameters_),
                        .output = &log_,
                        .directory = &directory,
                        .run_as = run_as_};
  const std::lock_guard lock(mutex_);
  return postmaster_ = stopping_ ? 0 : spawn(postgres);
}

// There is no time limit: recovery after a crash takes as long as it takes.
void Cluster::await_ready(pid_t postmaster) {
  for (;; std::this_thread::sleep_for(poll_interval)) {
    const PidFile state(cluster_dir_);
    if (state.pid == postmaster && state.ready) return;
    if (has_ended(postmaster, WNOHANG)) {
      wait_for_success(std::exchange(postmaster_, 0));
      fail_with_log("PostgreSQL did not start");
    }
  }
}

// Every postmaster is this thread's child, since the parent-death signal follows the thread.
void Cluster::supervise(std::promise<void> started) {
  pid_t postmaster = 0;
  try {
    postmaster = start();
    await_ready(postmaster);
    started.set_value();
  } catch (...) {
    started.set_exception(std::current_exception());
    return;
  }
  for (;;) {
    if (postmaster != 0) has_ended(postmaster, 0);
    {
      std::unique_lock lock(mutex_);
      if (postmaster != 0) wait_for_success(postmaster);
      postmaster = postmaster_ = 0;
      if (stop_asked_.wait_for(lock, 500ms, [&] { return stopping_; })) return;
    }
    spdlog::error("PostgreSQL has ended (see {}/postgres.log); starting it again", data_dir_);
    try {
      postmaster = start();
    } catch (const std::exception& error) {
      spdlog::error("{}", error.what());
    }
  }
}

void Cluster::stop() {
  {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
    if (postmaster_ != 0) kill(postmaster_, SIGINT);  // PostgreSQL's fast shutdown
  }
  stop_asked_.notify_all();
  supervisor_.join();
}

void Cluster::fail_with_log(std::string_view what) const {
  const std::string path = data_dir_ + "/postgres.log";
  fail(code::operation_failed, "{} ({}); see {}", what, first_complaint(read_lines(path)), path);
}

}  // namespace shale::storage
