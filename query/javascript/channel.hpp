#pragma once

// How the server talks to a worker process: BSON documents over a socket, a reply to each request.
//
//   request  {action, source, arguments}
//   reply    {value}, or {code, message}

#include <functional>
#include <optional>

#include "document/vocabulary.hpp"

namespace shale::query::javascript {

// The worker is this program, run as `shale javascript-worker MEMORY_MB` with the socket as its
// standard input.
constexpr const char* worker_command = "javascript-worker";
// Its exit status when a script has reached the limit on memory.
constexpr int out_of_memory_status = 3;
// And when it cannot forbid system calls.
constexpr int no_sandbox_status = 4;

constexpr ErrorCode interpreter_failure{139, "JSInterpreterFailure"};

enum class Action : int32_t {
  reset,    // forgets all that earlier scripts did
  define,   // makes a global of each field of `arguments`
  compile,  // only reports a syntax error
  call,     // source(...arguments)
  fold,     // state = source(state, ...each), for `arguments` [state, each, each...]
  test,     // whether source is true with `arguments` as `this`
  map,      // the [key, value] pairs that source emits with `arguments` as `this`
};

// One end of the socket.
class Channel {
 public:
  // Returns once the socket is ready for these events of poll(), or throws.
  using Wait = std::function<void(short events)>;

  // Does not own the socket. Without `wait`, the calls block.
  explicit Channel(int socket, Wait wait = {}) : socket_(socket), wait_(std::move(wait)) {}

  // False if the other end has closed.
  bool send(DocView message) const;
  // Nothing if the other end has closed. Throws if what it sent is no BSON.
  std::optional<Document> receive() const;

 private:
  int socket_;
  Wait wait_;
};

}  // namespace shale::query::javascript
