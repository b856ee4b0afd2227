#pragma once

// The handlers of the write commands, each in the file of its name.

#include "server/command.hpp"

namespace shale::server {

void run_insert(Request& request, DocBuilder& reply);

}  // namespace shale::server
