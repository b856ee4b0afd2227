#pragma once

// Keeps writes from overtaking a change stream that is being opened.
//
// Applications call watch() and write at once, on another connection, without waiting for the
// stream's first reply. In MongoDB they see that write, since a stream takes its place in the oplog
// as its command arrives. Here a stream takes several round trips to PostgreSQL, and the first on a
// scope must turn logging on. So a write that arrives at this server after the stream's command
// waits until that is answered.
//
// The stream may itself wait for a transaction. The commands of a transaction that has begun are
// therefore never delayed, and the others for `longest_delay` at most. No promise about what
// follows the stream's reply rests on this.

#include <atomic>
#include <list>
#include <memory>
#include <mutex>

#include "server/request.hpp"

namespace shale::server {

// Thread-safe.
class OpeningStreams {
 public:
  static constexpr std::chrono::seconds longest_delay{1};

  // Writes are delayed while it lives.
  using Hold = std::shared_ptr<const void>;

  // Null unless the request opens a change stream that starts now.
  Hold hold_for(const Request& request);
  // Whether this request, which changes data, is to wait.
  bool delays(const Request& write);

 private:
  struct Opening {
    Namespace scope;  // without a collection for a database, and empty for everything
    Request::Clock::time_point received;
  };

  std::mutex mutex_;
  std::list<Opening> openings_;
  std::atomic<bool> is_empty_ = true;  // spares nearly all writes the mutex
};

}  // namespace shale::server
