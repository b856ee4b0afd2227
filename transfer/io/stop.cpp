#include "transfer/io/stop.hpp"

#include <atomic>
#include <csignal>

#include "document/vocabulary.hpp"

namespace shale::transfer {
namespace {

std::atomic<bool> asked_to_stop = false;

}  // namespace

void catch_stop_signals() {
  struct sigaction action {};
  action.sa_handler = [](int /*signal*/) { asked_to_stop = true; };
  action.sa_flags = SA_RESETHAND;  // and no SA_RESTART, so that a read from a pipe gives up
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
}

bool is_asked_to_stop() {
  return asked_to_stop;
}

void check_for_stop() {
  if (asked_to_stop) fail(code::interrupted, "interrupted");
}

}  // namespace shale::transfer
