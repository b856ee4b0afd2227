#include "query/javascript/worker.hpp"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <system_error>
#include <utility>
#include <vector>

namespace shale::query::javascript {
namespace {

constexpr int interrupt_check_ms = 20;

[[noreturn]] void fail_to_start(int error) {
  fail(code::internal_error, "cannot start a process for JavaScript: {}",
       std::generic_category().message(error));
}

// The server's environment may hold passwords.
std::vector<char*> worker_environment() {
  std::vector<char*> kept;
  for (char** variable = environ; *variable != nullptr; ++variable) {
    const std::string_view text = *variable;
    if (text.starts_with("TZ=") || text.starts_with("LD_LIBRARY_PATH=")) kept.push_back(*variable);
  }
  kept.push_back(nullptr);
  return kept;
}

// Returns an errno, or 0.
int spawn_worker(pid_t& process, int socket, int memory_mb) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, socket, STDIN_FILENO);
  // The server's own output is its log.
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
  posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
  posix_spawn_file_actions_addclosefrom_np(&actions, STDERR_FILENO + 1);
  // In a group of its own, so that Ctrl-C lets its command finish like any other.
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);

  const std::string memory = std::to_string(memory_mb);
  const char* arguments[] = {"shale", worker_command, memory.c_str(), nullptr};
  // This link leads to the running program even after an upgrade has replaced its file.
  const int error = posix_spawn(&process, "/proc/self/exe", &actions, &attributes,
                                const_cast<char**>(arguments), worker_environment().data());
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  return error;
}

// The server and the drivers act on some codes, and a script may have taken over its process. So
// only those that the engine and its prelude raise are believed, and none of them has such an
// effect.
ErrorCode code_numbered(int32_t number) {
  static constexpr ErrorCode engine_codes[] = {
      code::bad_value,
      code::unknown_error,
      code::invalid_uuid,
      code::conversion_failure,
      code::bson_object_too_large,
      {10261},    // hex_md5 needs a string
      {10270},    // invalid base64
      {10430},    // an ObjectId is not hexadecimal
      {10448},    // an ObjectId has the wrong length
      {16985},    // a key has a null character
      {17260},    // a value is too large
      {17279},    // a value is nested too deep
      {31220},    // emit needs two arguments
      {31292},    // too much was emitted
      {9712400},  // emit outside a map function
  };
  for (const ErrorCode& known : engine_codes) {
    if (known.number == number) return known;
  }
  return interpreter_failure;
}

}  // namespace

Worker::Worker(const Settings& settings) : settings_(settings) {
  int ends[2];
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0) fail_to_start(errno);
  socket_ = ends[0];
  const int error = spawn_worker(process_, ends[1], settings.memory_mb);
  close(ends[1]);
  if (error == 0) return;
  close(socket_);
  fail_to_start(error);
}

Value Worker::ask(DocView request, const Interrupt& interrupt) {
  Document reply;
  try {
    reply = exchange(request, interrupt);
  } catch (...) {
    end();
    throw;
  }
  if (const ValueView message = reply["message"]; message.is_string()) {
    const ValueView number = reply["code"];
    fail(number.is(Type::int32) ? code_numbered(number.as_int32()) : interpreter_failure, "{}",
         message.as_string());
  }
  return Value(reply).share(reply["value"]);
}

Document Worker::exchange(DocView request, const Interrupt& interrupt) {
  const auto limit = Interrupt::Clock::now() + settings_.timeout;
  const Channel channel(socket_, [&](short events) {
    pollfd wanted{.fd = socket_, .events = events};
    while (poll(&wanted, 1, interrupt_check_ms) <= 0) {
      interrupt.check();
      if (Interrupt::Clock::now() < limit) continue;
      fail(code::interrupted, "a JavaScript function ran longer than javascript-timeout-ms, {} ms",
           settings_.timeout.count());
    }
  });
  if (channel.send(request)) {
    if (std::optional<Document> reply = channel.receive()) return std::move(*reply);
  }
  // The socket closes only as the process exits, so the signal in end() cannot change its status.
  const int status = end();
  if (WIFEXITED(status) && WEXITSTATUS(status) == out_of_memory_status) {
    fail(code::exceeded_memory_limit, "JavaScript needed more than javascript-memory-mb, {} MB",
         settings_.memory_mb);
  }
  if (WIFEXITED(status) && WEXITSTATUS(status) == no_sandbox_status) {
    fail(interpreter_failure,
         "JavaScript does not run here, because the system refuses the seccomp filter for it");
  }
  fail(interpreter_failure, "the process that runs JavaScript ended with {} {}",
       WIFEXITED(status) ? "status" : "signal",
       WIFEXITED(status) ? WEXITSTATUS(status) : WTERMSIG(status));
}

int Worker::end() {
  if (has_ended()) return 0;
  const pid_t process = std::exchange(process_, 0);
  kill(process, SIGKILL);
  int status = 0;
  while (waitpid(process, &status, 0) < 0 && errno == EINTR) continue;
  close(socket_);
  return status;
}

}  // namespace shale::query::javascript
