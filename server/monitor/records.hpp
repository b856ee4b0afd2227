#pragma once

// What is kept of a command that has ended. Both have the SQL in storage::thread_statements.

#include "server/monitor/counters.hpp"

namespace shale::server {

// Logs names and times, and none of the user's values.
void log_slow_command(const Finished& command);

// Its document in system.profile, which has the values too.
Document profile_entry(const Finished& command);

}  // namespace shale::server
