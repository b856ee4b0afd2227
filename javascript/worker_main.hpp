#pragma once

// The process in which users' JavaScript runs. query/javascript/ is the server's side of it.

namespace shale::javascript {

// False in a build without QuickJS.
bool has_engine();

// Answers the requests of query/javascript/channel.hpp on standard input, until that is closed.
[[noreturn]] void run_worker(int memory_mb);

}  // namespace shale::javascript
