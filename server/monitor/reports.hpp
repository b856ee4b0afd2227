#pragma once

// What the server is working on, and what it holds for its clients.

#include <vector>

#include "server/request.hpp"

namespace shale::server {

struct OperationChoice {
  bool all_users = false;
  bool idle_connections = false;
  bool idle_cursors = false;
  // Those with an open transaction.
  bool idle_sessions = true;
};

// The documents of currentOp and $currentOp, for the user with the id `asker`, which is missing
// without a login. Passwords are hidden, and large arguments are cut short.
std::vector<Document> current_operations(Services& services, ValueView asker,
                                         OperationChoice choice);

}  // namespace shale::server
