#include "storage/background/scheduler.hpp"

#include <spdlog/spdlog.h>

#include "storage/background/tasks.hpp"
#include "storage/catalog/records.hpp"
#include "storage/settings/shared_settings.hpp"
#include "storage/transaction/store_context.hpp"
#include "storage/write/write_gate.hpp"

namespace shale::storage {
namespace {

const BackgroundTask* const tasks[] = {&promotion,        &expiry,
                                       &index_completion, &uncommitted_removal,
                                       &outcome_removal,  &change_retention,
                                       &settings_refresh, &auto_compaction,
                                       &table_protection, &layout_conversion,
                                       &count_keeping,    &deferred_removal,
                                       &sql_view_upkeep,  &sql_view_indexing,
                                       &key_checking};

// The pause before a round, in which the burst of writes that woke it may end.
constexpr std::chrono::milliseconds settling_time{200};

// Whatever goes wrong, the next round tries again.
void try_to(const OperationContext& op, const BackgroundTask& task,
            const std::function<void()>& action) {
  try {
    action();
  } catch (const std::exception& error) {
    if (!op.interrupt->is_due()) spdlog::warn("{} failed: {}", task.name, error.what());
  }
}

}  // namespace

void Scheduler::start() {
  for (const BackgroundTask* task : tasks) {
    if (task == &expiry || task->period(store_.options()).count() > 0)
      threads_.emplace_back([this, task] { repeat(*task); });
  }
}

void Scheduler::wake() {
  const std::lock_guard lock(mutex_);
  ++wakings_;
  woken_.notify_all();
}

void Scheduler::stop() {
  interrupt_->kill(code::interrupted_at_shutdown);
  wake();
  for (std::thread& thread : threads_) thread.join();
  threads_.clear();
}

std::chrono::seconds Scheduler::expiry_period() {
  const std::lock_guard lock(mutex_);
  return expiry_period_.value_or(expiry.period(store_.options()));
}

void Scheduler::set_expiry_period(std::chrono::seconds period) {
  const std::lock_guard lock(mutex_);
  expiry_period_ = period;
  woken_.notify_all();
}

void Scheduler::await_round(std::unique_lock<std::mutex>& lock, const BackgroundTask& task,
                            uint64_t seen) {
  const auto began = std::chrono::steady_clock::now();
  while (!interrupt_->is_due() && (!task.is_urgent || wakings_ == seen)) {
    const std::chrono::seconds period =
        &task == &expiry && expiry_period_ ? *expiry_period_ : task.period(store_.options());
    if (period.count() == 0) {
      woken_.wait(lock);
    } else if (woken_.wait_until(lock, began + period) == std::cv_status::timeout) {
      return;
    }
  }
}

void Scheduler::repeat(const BackgroundTask& task) {
  const auto is_stopping = [&] { return interrupt_->is_due(); };
  for (uint64_t seen = 0;;) {
    std::unique_lock lock(mutex_);
    await_round(lock, task, seen);
    if (woken_.wait_for(lock, settling_time, is_stopping)) return;
    seen = wakings_;
    lock.unlock();

    OperationContext survey{.store = store_, .interrupt = interrupt_};
    try_to(survey, task, [&] {
      if (task.run_on_store != nullptr) return task.run_on_store(*internal_operation(survey));
      const Sql needs_it = sql("id IN ({})", Sql::name(task.collections));
      for (const Namespace& name : collections_where(survey, needs_it)) {
        try_to(survey, task, [&] {
          const WriteGate::Pass pass = task.deletes ? store_.get<WriteGate>().try_pass() : nullptr;
          if (task.deletes &&
              (!pass || !may_delete || store_.get<SharedSettings>().blocks_writes()))
            return;
          Target target(internal_operation(survey), name);
          target.refresh();
          if (target.exists()) task.run(target);
        });
      }
    });
  }
}

}  // namespace shale::storage
