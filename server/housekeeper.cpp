#include "server/housekeeper.hpp"

#include <spdlog/spdlog.h>

#include <condition_variable>

#include "server/services.hpp"

namespace shale::server {
namespace {

void tidy(Services& services) {
  services.cursors.expire(CursorRegistry::Clock::now());
  services.sessions.expire(std::chrono::seconds(services.settings.transaction_lifetime_seconds));
  services.writes.sweep();
  if (!services.access.is_enforced()) return;
  try {
    services.access.refresh();
  } catch (const std::exception& error) {
    spdlog::error("cannot read the users and roles: {}", error.what());
  }
}

}  // namespace

Housekeeper::Housekeeper(Services& services)
    : thread_([&services](const std::stop_token& stop) {
        std::mutex mutex;
        std::unique_lock lock(mutex);
        std::condition_variable_any alarm;
        const auto stopped = [&] { return stop.stop_requested(); };
        while (!alarm.wait_for(lock, stop, std::chrono::seconds(1), stopped)) tidy(services);
      }) {}

}  // namespace shale::server
