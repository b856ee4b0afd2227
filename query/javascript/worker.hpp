#pragma once

#include <sys/types.h>

#include "query/interrupt.hpp"
#include "query/javascript/channel.hpp"
#include "query/javascript/settings.hpp"

namespace shale::query::javascript {

// A child process that runs scripts. The engine looks for an interrupt only between the steps of a
// script, and one call of a built-in function can take hours, so only ending a process stops every
// script. A fault in the engine also stays in that process. For one thread at a time.
class Worker {
 public:
  explicit Worker(const Settings& settings);
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;
  ~Worker() { end(); }

  // Returns the reply's value, or throws its error. An interrupt or a limit ends the process.
  Value ask(DocView request, const Interrupt& interrupt);
  bool has_ended() const { return process_ == 0; }

 private:
  Document exchange(DocView request, const Interrupt& interrupt);
  // Returns the status of waitpid().
  int end();

  Settings settings_;
  int socket_ = -1;
  pid_t process_ = 0;
};

}  // namespace shale::query::javascript
