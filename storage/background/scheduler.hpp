#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <memory>
#include <mutex>
#include <optional>
#include <thread>
#include <vector>

#include "query/interrupt.hpp"

namespace shale::storage {

class StoreContext;
struct BackgroundTask;

// The background work. Each task finds what there is to do in the catalog, so any server may pick
// up what another has left, and two at once do no harm. Each has a thread, since any may take long.
class Scheduler {
 public:
  explicit Scheduler(StoreContext& store) : store_(store) {}
  ~Scheduler() { stop(); }

  void start();
  // There are new marks to see to.
  void wake();
  // Interrupts the tasks, and waits for them.
  void stop();

  // The pause between two removals of expired documents. Zero: never. A new one counts from the
  // end of the last removal.
  std::chrono::seconds expiry_period();
  void set_expiry_period(std::chrono::seconds period);

  // Whether this server removes expired documents.
  std::atomic<bool> may_delete = true;

 private:
  void repeat(const BackgroundTask& task);
  // Returns when the task's next round is due, or the scheduler stops. `lock` holds the mutex.
  void await_round(std::unique_lock<std::mutex>& lock, const BackgroundTask& task, uint64_t seen);

  StoreContext& store_;
  const std::shared_ptr<query::Interrupt> interrupt_ = std::make_shared<query::Interrupt>();
  std::mutex mutex_;
  std::condition_variable woken_;
  uint64_t wakings_ = 0;
  std::optional<std::chrono::seconds> expiry_period_;  // in place of the option
  std::vector<std::thread> threads_;
};

}  // namespace shale::storage
