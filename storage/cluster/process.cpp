#include "storage/cluster/process.hpp"

#include <fcntl.h>
#include <grp.h>
#include <sys/file.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cctype>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <fstream>

#include "document/vocabulary.hpp"

namespace shale::storage {
namespace {

constexpr int directory_number = 3;
constexpr int cannot_execute = 127;

bool arrange_descriptors(const Launch& launch) {
  if (dup2(launch.output->number(), STDOUT_FILENO) < 0) return false;
  if (dup2(STDOUT_FILENO, STDERR_FILENO) < 0) return false;
  if (dup2(open("/dev/null", O_RDONLY), STDIN_FILENO) < 0) return false;
  // Either may have the number that the other is to get, so both are first copied above those.
  int copies[2];
  int count = 0;
  for (const Descriptor* each : {launch.directory, launch.workspace}) {
    if (each != nullptr) copies[count++] = fcntl(each->number(), F_DUPFD, directory_number + 2);
  }
  for (int i = 0; i < count; ++i) {
    if (dup2(copies[i], directory_number + i) < 0) return false;
  }
  closefrom(directory_number + count);
  return true;
}

bool become(const SystemUser& account) {
  return setgroups(1, &account.group) == 0 && setgid(account.group) == 0 &&
         setuid(account.user) == 0;
}

// Runs between fork and exec, where another thread's locks may be held: it must not allocate.
[[noreturn]] void execute(const Launch& launch, char* const* arguments, pid_t parent) {
  static constexpr const char* environment[] = {"PATH=/usr/bin:/bin", "LC_ALL=C", "TZ=UTC",
                                                nullptr};
  setsid();
  // A change of user clears the parent-death signal, so that comes after it.
  if (arrange_descriptors(launch) && chdir(launch.current_directory) == 0 &&
      (!launch.run_as || become(*launch.run_as)) && prctl(PR_SET_PDEATHSIG, SIGINT) == 0 &&
      getppid() == parent) {
    std::signal(SIGINT, SIG_DFL);
    execve(arguments[0], arguments, const_cast<char* const*>(environment));
  }
  _exit(cannot_execute);
}

}  // namespace

Descriptor::Descriptor(const std::string& path, int flags)
    : number_(open(path.c_str(), flags | O_CLOEXEC, S_IRUSR | S_IWUSR)) {
  if (number_ < 0) {
    fail(code::operation_failed, "cannot open {}: {}; choose a --data-dir that this user owns",
         path, std::strerror(errno));
  }
}

Descriptor::~Descriptor() {
  if (number_ >= 0) close(number_);
}

std::string Descriptor::path() const {
  return fmt::format("/proc/{}/fd/{}", getpid(), number_);
}

bool Descriptor::try_lock() const {
  return flock(number_, LOCK_EX | LOCK_NB) == 0;
}

std::vector<char*> as_argv(const std::vector<std::string>& arguments) {
  std::vector<char*> pointers;
  for (const std::string& word : arguments) pointers.push_back(const_cast<char*>(word.c_str()));
  pointers.push_back(nullptr);
  return pointers;
}

std::string quote_for_shell(const std::string& word) {
  const auto is_plain = [](unsigned char letter) {
    return std::isalnum(letter) != 0 || std::string_view("/._-:").find(letter) != std::string::npos;
  };
  if (std::all_of(word.begin(), word.end(), is_plain)) return word;
  std::string quoted = "'";
  for (const char letter : word) quoted += letter == '\'' ? R"('\'')" : std::string(1, letter);
  return quoted + '\'';
}

pid_t spawn(const Launch& launch) {
  const std::vector<char*> arguments = as_argv(launch.arguments);
  const pid_t parent = getpid();
  const pid_t child = fork();
  if (child == 0) execute(launch, arguments.data(), parent);
  if (child < 0) {
    fail(code::operation_failed, "cannot start {}: {}", arguments[0], std::strerror(errno));
  }
  return child;
}

bool wait_for_success(pid_t child) {
  int status = 0;
  while (waitpid(child, &status, 0) < 0) {
    if (errno != EINTR) return false;
  }
  return WIFEXITED(status) && WEXITSTATUS(status) == 0;
}

bool has_ended(pid_t child, int flags) {
  siginfo_t info{};
  while (waitid(P_PID, child, &info, WEXITED | WNOWAIT | flags) < 0 && errno == EINTR) continue;
  return info.si_pid == child;
}

std::vector<std::string> read_lines(const std::string& path) {
  std::vector<std::string> lines;
  std::ifstream file(path);
  for (std::string line; std::getline(file, line);) lines.push_back(line);
  return lines;
}

}  // namespace shale::storage
