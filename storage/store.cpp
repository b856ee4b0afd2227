#include "storage/store.hpp"

#include <thread>

#include "storage/admin/collated_keys.hpp"
#include "storage/background/maintenance.hpp"
#include "storage/catalog/catalog.hpp"
#include "storage/catalog/install.hpp"
#include "storage/changes/sequencer.hpp"
#include "storage/control/shared_settings.hpp"
#include "storage/control/write_gate.hpp"
#include "storage/postgres/connection.hpp"
#include "storage/postgres/pool.hpp"
#include "storage/write/convoys.hpp"

namespace shale::storage {

Store::Store(StoreOptions options)
    : options_(std::move(options)),
      pool_(std::make_unique<Pool>(options_.postgres, options_.pool_size, admit_connection)),
      transaction_pool_(std::make_unique<Pool>(options_.postgres, options_.transaction_pool_size,
                                               admit_connection)),
      catalog_(std::make_unique<Catalog>()),
      settings_(std::make_unique<SharedSettings>()),
      write_gate_(std::make_unique<WriteGate>()) {
  {
    Connection installer(options_.postgres);
    install_catalog(installer);
    const Pool::Lease connection = pool_->borrow(query::Interrupt());
    const auto cores = static_cast<int>(std::thread::hardware_concurrency());
    if (connection->is_local()) convoys_ = std::make_unique<Convoys>(std::max(cores, 1));
  }
  Session session{*this};
  settings_->refresh(session);
  sequencer_ = std::make_unique<Sequencer>(*this);
  session.restartable = false;
  refresh_collated_keys(session);
  maintenance_ = std::make_unique<Maintenance>(*this);
}

// The background stops first, while all that it uses is whole.
Store::~Store() {
  maintenance_->stop();
}

}  // namespace shale::storage
