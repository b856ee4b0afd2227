#include "query/javascript/worker_pool.hpp"

#include <algorithm>
#include <condition_variable>
#include <list>
#include <mutex>
#include <thread>
#include <vector>

#include "query/javascript/worker.hpp"

namespace shale::query::javascript {
namespace {

// Of workers that are not running a request. The number of threads bounds the others.
constexpr size_t max_idle_workers = 32;
// A spare worker still holds the memory and the documents of the operation that has ended. It saves
// a busy server the start of a process, and is ended within this time if nothing takes it.
constexpr std::chrono::seconds sweep_period{1};

struct Assignment {
  // An operation and its cursor have one Interrupt, which so stands for the operation.
  std::weak_ptr<Interrupt> operation;
  std::unique_ptr<Worker> worker;
  bool has_scope = false;

  bool is_spare() const { return operation.expired(); }
};

class IdleWorkers {
 public:
  // The operation's own, or else one that is spare, or else one without a worker.
  Assignment take(const std::shared_ptr<Interrupt>& operation) {
    const std::lock_guard lock(mutex_);
    if (std::ranges::any_of(evicted_,
                            [&](const auto& other) { return other.lock() == operation; })) {
      fail(code::operation_failed,
           "this operation's JavaScript process was ended, and its globals with it, because more "
           "than {} commands and cursors held one; close cursors that are not needed, and run it "
           "again",
           max_idle_workers);
    }
    auto found = std::ranges::find_if(
        idle_, [&](const Assignment& entry) { return entry.operation.lock() == operation; });
    if (found == idle_.end()) found = std::ranges::find_if(idle_, &Assignment::is_spare);
    if (found == idle_.end()) return {};
    Assignment taken = std::move(*found);
    idle_.erase(found);
    return taken;
  }

  void put(Assignment assignment) {
    if (assignment.worker->has_ended()) return;
    std::list<Assignment> surplus;  // their processes end after the lock is released
    const std::lock_guard lock(mutex_);
    idle_.push_front(std::move(assignment));
    if (idle_.size() > max_idle_workers) surplus = take_spares();
    if (idle_.size() > max_idle_workers) {
      evicted_.push_back(idle_.back().operation);
      surplus.splice(surplus.end(), idle_, --idle_.end());
    }
  }

 private:
  // For the holder of the lock.
  std::list<Assignment> take_spares() {
    std::erase_if(evicted_, [](const auto& operation) { return operation.expired(); });
    std::list<Assignment> spares;
    for (auto next = idle_.begin(); next != idle_.end();) {
      const auto entry = next++;
      if (entry->is_spare()) spares.splice(spares.end(), idle_, entry);
    }
    return spares;
  }

  void sweep(const std::stop_token& stop) {
    std::condition_variable_any stopping;
    while (!stop.stop_requested()) {
      std::list<Assignment> spares;  // as in put()
      std::unique_lock lock(mutex_);
      stopping.wait_for(lock, stop, sweep_period, [] { return false; });
      spares = take_spares();
    }
  }

  std::mutex mutex_;
  std::list<Assignment> idle_;  // the latest used first
  std::vector<std::weak_ptr<Interrupt>> evicted_;
  // The last member, so that it starts after the others and stops before them.
  std::jthread sweeper_{[this](const std::stop_token& stop) { sweep(stop); }};
};

Document request_to(Action action, ValueView arguments = {}) {
  return {{"action", static_cast<int32_t>(action)}, {"arguments", arguments}};
}

Assignment assignment_for(const Context& context, IdleWorkers& idle) {
  Assignment assignment = idle.take(context.interrupt);
  if (!assignment.is_spare()) return assignment;
  if (assignment.worker) {
    try {
      assignment.worker->ask(request_to(Action::reset), *context.interrupt);
      return {context.interrupt, std::move(assignment.worker)};
    } catch (const Error&) {
      context.interrupt->check();  // else the process had died while it was spare
    }
  }
  return {context.interrupt, std::make_unique<Worker>(current_settings())};
}

}  // namespace

Value ask_worker(const Context& context, ValueView scope, DocView request) {
  static IdleWorkers idle;
  context.interrupt->check();
  Assignment assignment = assignment_for(context, idle);
  Value value;
  try {
    if (scope.is_object() && !assignment.has_scope) {
      assignment.worker->ask(request_to(Action::define, scope), *context.interrupt);
      assignment.has_scope = true;
    }
    value = assignment.worker->ask(request, *context.interrupt);
  } catch (const Error&) {
    idle.put(std::move(assignment));
    throw;
  }
  idle.put(std::move(assignment));
  return value;
}

}  // namespace shale::query::javascript
