#include "storage/cluster/upgrade/workspace.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <filesystem>
#include <fstream>
#include <span>
#include <thread>

#include "storage/cluster/data_dir.hpp"
#include "storage/cluster/programs.hpp"
#include "storage/postgres/connection_string.hpp"

namespace shale::storage {

namespace fs = std::filesystem;

namespace {

// A child that is sent SIGINT, which to a postmaster is a fast shutdown, unless it has ended.
class Child {
 public:
  explicit Child(pid_t pid) : pid_(pid) {}
  Child(const Child&) = delete;
  ~Child() {
    if (pid_ != 0) stop();
  }

  pid_t pid() const { return pid_; }
  bool is_running() const { return !has_ended(pid_, WNOHANG); }
  // Returns whether its exit status was 0.
  bool stop() {
    if (is_running()) kill(pid_, SIGINT);
    return wait_for_success(std::exchange(pid_, 0));
  }

 private:
  pid_t pid_;
};

// An indented quotation of at most `most` lines.
std::string quotation(std::span<const std::string> lines, size_t most) {
  std::string text;
  for (const std::string& line : lines.first(std::min(most, lines.size()))) {
    if (!line.empty()) text += "\n  " + line;
  }
  return text;
}

// What follows the last step of pg_upgrade or initdb that went well.
std::span<const std::string> after_last_success(std::span<const std::string> output) {
  size_t first = output.size();
  while (first > 0 && !output[first - 1].ends_with(" ok")) --first;
  return output.subspan(first);
}

}  // namespace

Workspace::Workspace(const std::string& data_dir, const query::Interrupt& interrupt)
    : data_dir_(data_dir),
      path_(workspace_of(data_dir)),
      log_path_((fs::absolute(data_dir) / "upgrade.log").string()),
      interrupt_(interrupt),
      user_(choose_user(cluster_dir_of(data_dir))) {
  fs::remove(log_path_);  // it may be another user's
  log_ = Descriptor(log_path_, O_WRONLY | O_CREAT | O_EXCL | O_APPEND);
  directory_ = create_private_directory(path_, user_);
  scratch_ = create_scratch_directory(data_dir, user_);
}

Workspace::~Workspace() {
  directory_ = Descriptor();
  try {
    discard_workspace(data_dir_);
  } catch (const std::exception&) {
    // The next server or upgrade tries again, and reports the reason.
  }
}

pid_t Workspace::start(std::vector<std::string> command, const Descriptor& directory) {
  interrupt_.check();
  return spawn({.arguments = std::move(command),
                .output = &log_,
                .directory = &directory,
                .workspace = &directory_,
                .current_directory = scratch_.c_str(),
                .run_as = user_});
}

std::vector<std::string> Workspace::output_since(size_t line) const {
  std::vector<std::string> lines = read_lines(log_path_);
  lines.erase(lines.begin(), lines.begin() + std::min<ptrdiff_t>(line, std::ssize(lines)));
  return lines;
}

// pg_upgrade refers to files that go with the workspace, so they are added to the log. Returns a
// quotation of its lists of the objects that are in its way, and of its programs' errors.
std::string Workspace::save_reports() {
  constexpr size_t most_quoted = 10;
  constexpr size_t most_saved = 200;
  std::ofstream log(log_path_, std::ios::app);
  std::string quoted;
  for (const std::string& place : {path_ + "/new/pg_upgrade_output.d", scratch_}) {
    if (!fs::exists(place)) continue;
    for (const fs::directory_entry& entry : fs::recursive_directory_iterator(place)) {
      const bool is_list = entry.path().extension() == ".txt";
      if (entry.is_symlink() || (!is_list && entry.path().extension() != ".log")) continue;
      const std::vector<std::string> lines = read_lines(entry.path());
      const auto saved =
          std::span(lines).last(is_list ? lines.size() : std::min(lines.size(), most_saved));
      log << fmt::format("\n{}:\n{}\n", entry.path().filename().string(), fmt::join(saved, "\n"));
      std::vector<std::string> errors;
      for (const std::string& line : saved) {
        if (is_list || line.find("error:") != std::string::npos) errors.push_back(line);
      }
      quoted += quotation(errors, most_quoted);
    }
  }
  return quoted;
}

void Workspace::run(std::vector<std::string> command, const Descriptor& directory) {
  constexpr size_t most_quoted = 15;
  const std::string program = fs::path(command.front()).filename();
  const size_t earlier = read_lines(log_path_).size();
  Child child(start(std::move(command), directory));
  for (; child.is_running(); std::this_thread::sleep_for(poll_interval)) interrupt_.check();
  if (child.stop()) return;
  const std::vector<std::string> output = output_since(earlier);
  fail(code::operation_failed, "{} failed:{}{}\nAll its output is in {}", program,
       quotation(after_last_success(output), most_quoted), save_reports(), log_path_);
}

void Workspace::with_server(const UpgradeSide& side,
                            const std::function<void(const std::string&)>& work) {
  std::vector<std::string> parameters = side.parameters;
  parameters.push_back(fmt::format("unix_socket_directories={}", inherited_workspace));
  const size_t earlier = read_lines(log_path_).size();
  const auto fail_to = [&](std::string_view what) {
    fail(code::operation_failed, "PostgreSQL {} did not {} ({}); see {}", side.major, what,
         first_complaint(output_since(earlier)), log_path_);
  };
  remove_stale_locks(side.path);
  Child postmaster(start(postgres_command(side.programs, parameters), side.directory));
  for (;; std::this_thread::sleep_for(poll_interval)) {
    const PidFile state(side.path);
    if (state.pid == postmaster.pid() && state.ready) break;
    if (!postmaster.is_running()) fail_to("start");
    interrupt_.check();
  }
  work(fmt::format("{} port={} user={}", connection_setting("host", directory_.path()), port,
                   superuser));
  if (!postmaster.stop()) fail_to("stop cleanly");
}

}  // namespace shale::storage
