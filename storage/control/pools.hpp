#pragma once

// The store's pools of connections, as an administrator sees them.

#include <cstdint>
#include <string_view>
#include <vector>

namespace shale::storage {

class Store;

struct PoolFigures {
  std::string_view name;
  int64_t in_use = 0;
  int64_t idle = 0;
  int64_t created = 0;
};

std::vector<PoolFigures> pool_figures(Store& store);

// `peer` is "host:port", with the host as the connection string names it.
void close_idle_connections(Store& store, std::string_view peer);

}  // namespace shale::storage
