#pragma once

#include <thread>

namespace shale::server {

struct Services;

// Once a second for as long as it lives: closes idle cursors, aborts old transactions, and learns
// of changes that other servers made to users and roles.
class Housekeeper {
 public:
  explicit Housekeeper(Services& services);

 private:
  std::jthread thread_;
};

}  // namespace shale::server
