// Stands in for the rest of javascript/ where there is no QuickJS.

#include "javascript/worker_main.hpp"

#include <stdexcept>

namespace shale::javascript {

bool has_engine() {
  return false;
}

void run_worker(int /*memory_mb*/) {
  throw std::runtime_error("this build was made without QuickJS");
}

}  // namespace shale::javascript
