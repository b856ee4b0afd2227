#include "javascript/worker_main.hpp"

#include <poll.h>
#include <unistd.h>

#include <cstdlib>
#include <ctime>
#include <latch>
#include <optional>
#include <thread>

#include "javascript/quickjs/engine.hpp"
#include "javascript/quickjs/heap.hpp"
#include "javascript/quickjs/natives.hpp"
#include "javascript/quickjs/sandbox.hpp"

namespace shale::javascript {
namespace {

using query::javascript::Action;

// A script may never return, and a server that is killed cannot end its workers.
void exit_with_server() {
  static std::latch started(1);
  std::thread([] {
    started.count_down();
    pollfd closed{.fd = STDIN_FILENO, .events = POLLRDHUP};
    while (poll(&closed, 1, -1) <= 0) continue;
    std::_Exit(EXIT_SUCCESS);
  }).detach();
  started.wait();  // starting a thread takes system calls that are about to be forbidden
}

Document answer(std::optional<Engine>& engine, const Document& request) {
  const auto action = static_cast<Action>(request["action"].as_int32());
  if (action == Action::reset) {
    engine.emplace();
    return {};
  }
  const ValueView source = request["source"];
  try {
    return {{"value", engine->run(action, source.is_string() ? source.as_string() : "",
                                  Value(request).share(request["arguments"]))}};
  } catch (const Error& error) {
    return {{"code", error.code().number}, {"message", error.what()}};
  }
}

}  // namespace

bool has_engine() {
  return true;
}

void run_worker(int memory_mb) {
  limit_heap(static_cast<size_t>(memory_mb) << 20);
  exit_with_server();
  // These read files when they are first used.
  tzset();
  Value::new_object_id();
  Value::new_uuid();
  md5_of("");
  if (!forbid_system_calls()) std::_Exit(query::javascript::no_sandbox_status);

  std::optional<Engine> engine(std::in_place);
  const query::javascript::Channel channel(STDIN_FILENO);
  while (const std::optional<Document> request = channel.receive()) {
    if (!channel.send(answer(engine, counted(*request)))) break;
  }
  std::_Exit(EXIT_SUCCESS);
}

}  // namespace shale::javascript
