#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>

namespace shale::storage {

// Exchanges with PostgreSQL.
struct Traffic {
  int64_t round_trips = 0;
  int64_t statements = 0;
  // From sending statements to having their results: what any client would wait for the same SQL.
  std::chrono::nanoseconds time{};
};

// What this thread's connections have exchanged since someone last reset it. A command runs on one
// thread at a time, so this tells its traffic from that of others and of the background.
inline thread_local Traffic thread_traffic;

// A sum of many threads' traffic.
class TrafficTotal {
 public:
  void add(const Traffic& traffic) {
    if (traffic.round_trips == 0) return;
    round_trips_ += traffic.round_trips;
    statements_ += traffic.statements;
    nanoseconds_ += traffic.time.count();
  }
  Traffic get() const {
    return {round_trips_, statements_, std::chrono::nanoseconds(nanoseconds_)};
  }

 private:
  std::atomic<int64_t> round_trips_ = 0;
  std::atomic<int64_t> statements_ = 0;
  std::atomic<int64_t> nanoseconds_ = 0;
};

}  // namespace shale::storage
