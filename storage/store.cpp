#include "storage/store.hpp"

#include "storage/background/maintenance.hpp"
#include "storage/catalog/catalog.hpp"
#include "storage/catalog/install.hpp"
#include "storage/changes/sequencer.hpp"
#include "storage/postgres/pool.hpp"

namespace shale::storage {

Store::Store(StoreOptions options)
    : options_(std::move(options)),
      pool_(std::make_unique<Pool>(options_.postgres, options_.pool_size)),
      transaction_pool_(std::make_unique<Pool>(options_.postgres, options_.transaction_pool_size)),
      catalog_(std::make_unique<Catalog>()) {
  install_catalog(*pool_->borrow(query::Interrupt()));
  sequencer_ = std::make_unique<Sequencer>(*this);
  maintenance_ = std::make_unique<Maintenance>(*this);
}

// The background stops first, while all that it uses is whole.
Store::~Store() {
  maintenance_->stop();
}

}  // namespace shale::storage
