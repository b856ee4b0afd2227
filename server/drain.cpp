#include "server/drain.hpp"

#include <spdlog/spdlog.h>

#include <algorithm>
#include <thread>

#include "server/generic_arguments.hpp"
#include "server/services.hpp"

namespace shale::server {
namespace {

using Clock = std::chrono::steady_clock;

constexpr std::chrono::seconds time_for_last_replies{3};

// Returns whether `is_busy` became false in time.
bool wait_out(const std::function<bool()>& is_busy, Clock::time_point deadline) {
  while (is_busy()) {
    if (Clock::now() >= deadline) return false;
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
  return true;
}

// A tailing cursor has nothing to finish: its client resumes elsewhere.
bool has_command_from_before(Services& services, Clock::time_point time) {
  const std::vector<Operation> operations = services.operations.list(false);
  return std::any_of(operations.begin(), operations.end(), [&](const Operation& operation) {
    return operation.received < time && operation.phase != Phase::awaiting;
  });
}

}  // namespace

void drain(Services& services, const std::function<void()>& close_port) {
  spdlog::info("stopping");
  services.stage = Stage::leaving;
  const auto start = Clock::now();
  const auto deadline = start + std::chrono::seconds(services.settings.shutdown_seconds);
  wait_out([&] { return services.sessions.has_transaction_from_before(start); }, deadline);

  services.stage = Stage::closing;
  close_port();
  const auto closed = Clock::now();
  if (!wait_out([&] { return has_command_from_before(services, closed); }, deadline)) {
    spdlog::warn("interrupting the commands that are still running");
  }
  services.operations.shut_down();
  const auto interrupted = Clock::now();
  wait_out([&] { return has_command_from_before(services, interrupted); },
           interrupted + time_for_last_replies);
}

void check_not_closing(const Request& request, const GenericArguments& arguments) {
  if (request.services().stage != Stage::closing) return;
  const std::string_view name = request.command().name;
  const bool goes_on = (arguments.in_transaction && !arguments.starts_transaction) ||
                       name == "getMore" || name == "killCursors";
  if (!goes_on) fail(code::shutdown_in_progress, "the server is stopping");
}

}  // namespace shale::server
