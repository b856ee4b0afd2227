#pragma once

// The server's threads and sockets.
//
// Every thread runs the same Asio event loop, and each connection is a coroutine. The thread that
// reads a command also runs it and writes the reply, so nothing is handed from thread to thread. A
// command that may block takes one of the WorkerSlots first. There are more threads than slots, so
// some are always free to accept, to read, and to answer hello.

#include <functional>
#include <memory>
#include <string>

#include "config/settings.hpp"

namespace shale::server {

struct Services;

class Listener {
 public:
  // Binds the port. Throws an Error that says what to do.
  explicit Listener(const config::Settings& settings);
  ~Listener();

  // "host:port", with the port that was really taken.
  std::string address() const;

  // Serves until SIGINT or SIGTERM; then see drain(). `ready` is called once those signals are
  // handled. The listener is spent afterwards.
  void run(Services& services, const std::function<void()>& ready);

 private:
  class Loop;
  std::unique_ptr<Loop> loop_;
};

}  // namespace shale::server
