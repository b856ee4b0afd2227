#include "storage/cluster/process.hpp"

#include <fcntl.h>
#include <grp.h>
#include <sys/file.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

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
  if (launch.directory == nullptr) {
    closefrom(directory_number);
    return true;
  }
  if (dup2(launch.directory->number(), directory_number) < 0) return false;
  closefrom(directory_number + 1);
  return fcntl(directory_number, F_SETFD, 0) == 0;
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
  if (arrange_descriptors(launch) && chdir("/") == 0 &&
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

std::vector<std::string> read_lines(const std::string& path) {
  std::vector<std::string> lines;
  std::ifstream file(path);
  for (std::string line; std::getline(file, line);) lines.push_back(line);
  return lines;
}

}  // namespace shale::storage
