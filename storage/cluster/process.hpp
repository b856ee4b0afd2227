#pragma once

// The few Linux calls that running PostgreSQL's programs takes.

#include <sys/types.h>

#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace shale::storage {

class Descriptor {
 public:
  Descriptor() = default;
  // Throws an Error that names the path. Files are created private.
  Descriptor(const std::string& path, int flags);
  explicit Descriptor(int number) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor();

  int number() const { return number_; }
  // A short name for the open file, good in other processes of this user too while this one lives.
  std::string path() const;
  // An flock, which lasts until this descriptor and every inherited copy of it is closed.
  bool try_lock() const;

 private:
  int number_ = -1;
};

struct SystemUser {
  uid_t user;
  gid_t group;
};

// How a child names Launch::directory. The kernel follows this link without looking at the real
// path, so it does not matter how long that is, or whether the child could pass through it.
constexpr const char* inherited_directory = "/proc/self/fd/3";
constexpr const char* inherited_workspace = "/proc/self/fd/4";

struct Launch {
  // The first is the program's path.
  std::vector<std::string> arguments;
  // Receives standard output and standard error.
  const Descriptor* output = nullptr;
  const Descriptor* directory = nullptr;
  // A second directory, if there is a first.
  const Descriptor* workspace = nullptr;
  const char* current_directory = "/";
  std::optional<SystemUser> run_as;
};

// Starts a program in a session of its own, with a bare environment. It is sent SIGINT when the
// calling thread ends, also if that is by kill -9.
pid_t spawn(const Launch& launch);
// Waits for the child's end, and returns whether its exit status was 0.
bool wait_for_success(pid_t child);
// Leaves the child to be reaped, so that its id cannot be reused meanwhile. `flags` is 0 to wait,
// or WNOHANG.
bool has_ended(pid_t child, int flags);

// For exec: pointers into `arguments`, and then null.
std::vector<char*> as_argv(const std::vector<std::string>& arguments);

// The word as sh must be given it.
std::string quote_for_shell(const std::string& word);

// Empty if the file cannot be read.
std::vector<std::string> read_lines(const std::string& path);

}  // namespace shale::storage
