#include "storage/background/maintenance.hpp"

#include <spdlog/spdlog.h>

#include "storage/background/chores.hpp"
#include "storage/control/chores.hpp"
#include "storage/control/shared_settings.hpp"
#include "storage/control/write_gate.hpp"
#include "storage/store.hpp"

namespace shale::storage {
namespace {

const Chore* const chores[] = {&promotion,        &expiry,          &index_upkeep,
                               &unborn_removal,   &outcome_removal, &change_retention,
                               &settings_refresh, &auto_compaction};

// The pause before a round, in which the burst of writes that woke it may end.
constexpr std::chrono::milliseconds settling_time{200};

// Whatever goes wrong, the next round tries again.
void try_to(const Session& session, const Chore& chore, const std::function<void()>& action) {
  try {
    action();
  } catch (const std::exception& error) {
    if (!session.interrupt->is_due()) spdlog::warn("{} failed: {}", chore.name, error.what());
  }
}

}  // namespace

std::vector<Namespace> collections_where(Session& session, const Sql& condition) {
  Work work(session, Work::Mode::catalog);
  work.plan_freely();
  const Result rows =
      work.queue(sql("SELECT database, name FROM shale.collections c WHERE {}", condition));
  work.commit();
  std::vector<Namespace> names;
  for (int row = 0; row < rows.size(); ++row) {
    names.push_back({rows.at(row, 0).text(), rows.at(row, 1).text()});
  }
  return names;
}

Maintenance::Maintenance(Store& store) : store_(store) {
  for (const Chore* chore : chores) {
    if (chore->period(store.options()).count() > 0)
      threads_.emplace_back([this, chore] { repeat(*chore); });
  }
}

void Maintenance::wake() {
  const std::lock_guard lock(mutex_);
  ++wakings_;
  woken_.notify_all();
}

void Maintenance::stop() {
  interrupt_->kill(code::interrupted_at_shutdown);
  wake();
  for (std::thread& thread : threads_) thread.join();
  threads_.clear();
}

void Maintenance::repeat(const Chore& chore) {
  const auto is_stopping = [&] { return interrupt_->is_due(); };
  for (uint64_t seen = 0;;) {
    std::unique_lock lock(mutex_);
    woken_.wait_for(lock, chore.period(store_.options()),
                    [&] { return is_stopping() || (chore.is_urgent && wakings_ != seen); });
    if (woken_.wait_for(lock, settling_time, is_stopping)) return;
    seen = wakings_;
    lock.unlock();

    Session survey{.store = store_, .interrupt = interrupt_};
    try_to(survey, chore, [&] {
      if (chore.run_on_store != nullptr) return chore.run_on_store(*side_session(survey));
      const Sql needs_it = sql("id IN ({})", Sql::name(chore.collections));
      for (const Namespace& name : collections_where(survey, needs_it)) {
        try_to(survey, chore, [&] {
          const WriteGate::Pass pass = chore.deletes ? store_.write_gate().try_pass() : nullptr;
          if (chore.deletes && (!pass || !may_delete || store_.settings().blocks_writes())) return;
          Target target(side_session(survey), name);
          target.refresh();
          if (target.exists()) chore.run(target);
        });
      }
    });
  }
}

}  // namespace shale::storage
