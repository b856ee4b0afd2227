#include "storage/control/pools.hpp"

#include "storage/postgres/pool.hpp"
#include "storage/store.hpp"

namespace shale::storage {

std::vector<PoolFigures> pool_figures(Store& store) {
  return {store.pool().figures("commands"), store.transaction_pool().figures("transactions")};
}

void close_idle_connections(Store& store, std::string_view peer) {
  store.pool().close_idle(peer);
  store.transaction_pool().close_idle(peer);
}

}  // namespace shale::storage
