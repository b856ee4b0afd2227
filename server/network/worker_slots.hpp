#pragma once

#include <deque>
#include <functional>
#include <mutex>

namespace shale::server {

// Bounds how many commands run at once. Those that find no slot wait in order of arrival, without
// a thread. Thread-safe.
class WorkerSlots {
 public:
  explicit WorkerSlots(int count) : count_(count) {}

  bool try_take();
  // Calls `granted`, which must not block, once the slot is the caller's: maybe at once.
  void take(std::function<void()> granted);
  void give_back();

  bool all_free() const;

 private:
  const int count_;
  mutable std::mutex mutex_;
  int taken_ = 0;
  std::deque<std::function<void()>> waiting_;  // empty unless all are taken
};

}  // namespace shale::server
