#pragma once

// Commands as operators see them: while they run, and in the log if they were slow.

#include <chrono>
#include <vector>

#include "server/request.hpp"
#include "storage/traffic.hpp"

namespace shale::server {

struct OperationChoice {
  bool all_users = false;
  bool idle_connections = false;
};

// The documents of currentOp and $currentOp, for the user with the id `asker`, which is missing
// without a login. Passwords are hidden, and large arguments are cut short.
std::vector<Document> current_operations(Services& services, ValueView asker,
                                         OperationChoice choice);

// Logs names, times and the SQL in storage::thread_statements, and none of the user's values.
void log_slow_command(const Request& request, DocView reply, std::chrono::microseconds duration,
                      const storage::Traffic& traffic);

}  // namespace shale::server
