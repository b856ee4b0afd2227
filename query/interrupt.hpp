#pragma once

#include <atomic>
#include <chrono>
#include <optional>

#include "document/vocabulary.hpp"

namespace shale::query {

// Ends an operation early: at its maxTimeMS, or when another thread says so. Long loops call
// check(), and a wait for PostgreSQL cancels its statement. Thread-safe.
class Interrupt {
 public:
  using Clock = std::chrono::steady_clock;

  void set_deadline(Clock::time_point deadline) { deadline_ = deadline; }
  void clear_deadline() { deadline_ = Clock::time_point::max(); }
  // Clock::time_point::max() if there is none.
  Clock::time_point deadline() const { return deadline_; }

  // `reason` is one of the constants in code::.
  void kill(const ErrorCode& reason) { killed_ = &reason; }

  // Whether check() would throw.
  bool is_due() const {
    const Clock::time_point limit = deadline_;
    return killed_ != nullptr || (limit != Clock::time_point::max() && Clock::now() >= limit);
  }

  void check() const {
    if (!is_due()) return;
    if (const ErrorCode* reason = killed_) fail(*reason, "operation was interrupted");
    fail(code::max_time_ms_expired, "operation exceeded time limit");
  }

 private:
  std::atomic<Clock::time_point> deadline_ = Clock::time_point::max();
  std::atomic<const ErrorCode*> killed_ = nullptr;
};

}  // namespace shale::query
