#include "query/javascript/worker_pool.hpp"

#include <algorithm>
#include <list>
#include <mutex>

#include "query/javascript/worker.hpp"

namespace shale::query::javascript {
namespace {

// Of workers that are not running a request. The number of threads bounds the others.
constexpr size_t max_idle_workers = 32;
constexpr size_t max_spare_workers = 4;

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
    size_t spares = 0;
    for (auto next = idle_.begin(); next != idle_.end();) {
      const auto entry = next++;
      if (entry->is_spare() && ++spares > max_spare_workers) {
        surplus.splice(surplus.end(), idle_, entry);
      }
    }
    if (idle_.size() > max_idle_workers) surplus.splice(surplus.end(), idle_, --idle_.end());
  }

 private:
  std::mutex mutex_;
  std::list<Assignment> idle_;  // the latest used first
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
