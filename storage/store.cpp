#include "storage/store.hpp"

#include <thread>

#include "storage/admin/database_sizes.hpp"
#include "storage/background/scheduler.hpp"
#include "storage/cache/document_cache.hpp"
#include "storage/catalog/catalog.hpp"
#include "storage/catalog/install.hpp"
#include "storage/catalog/kept_counts.hpp"
#include "storage/catalog/key_checks.hpp"
#include "storage/catalog/protection.hpp"
#include "storage/changes/sequencer.hpp"
#include "storage/maintenance/collated_keys.hpp"
#include "storage/maintenance/key_check.hpp"
#include "storage/postgres/connection.hpp"
#include "storage/postgres/pool.hpp"
#include "storage/postgres/pooler.hpp"
#include "storage/search/vector_cache.hpp"
#include "storage/settings/shared_settings.hpp"
#include "storage/transaction/transaction_pause.hpp"
#include "storage/write/group_commit.hpp"
#include "storage/write/mapped_changes/events.hpp"
#include "storage/write/write_gate.hpp"

namespace shale::storage {

Store::Store(StoreOptions store_options)
    : StoreContext(std::move(store_options), admit_connection),
      catalog_(std::make_unique<Catalog>()),
      count_demand_(std::make_unique<CountDemand>()),
      database_sizes_(std::make_unique<DatabaseSizes>()),
      settings_(std::make_unique<SharedSettings>()),
      write_gate_(std::make_unique<WriteGate>()),
      transaction_gate_(std::make_unique<TransactionGate>()) {
  install(*catalog_);
  install(*count_demand_);
  install(*database_sizes_);
  install(*settings_);
  install(*write_gate_);
  install(*transaction_gate_);
  if (options().document_cache_bytes > 0) {
    document_cache_ = std::make_unique<DocumentCache>(options().document_cache_bytes);
    install(*document_cache_);
  }
  if (options().vector_cache_bytes > 0) {
    vector_cache_ = std::make_unique<VectorCache>(options().vector_cache_bytes);
    install(*vector_cache_);
  }
  require_session_pooling(options().postgres);
  {
    Connection installer(options().postgres);
    install_catalog(installer);
    if (pool().borrow(query::Interrupt())->is_local()) {
      const auto cores = static_cast<int>(std::thread::hardware_concurrency());
      group_commit_ = std::make_unique<GroupCommit>(std::max(cores, 1));
      install(*group_commit_);
    }
  }
  OperationContext op{*this};
  settings_->refresh(op);
  sequencer_ = std::make_unique<Sequencer>(*this, queue_mapped_events);
  install(*sequencer_);
  op.restartable = false;
  notice_new_libraries(op);
  refresh_collated_keys(op);
  check_index_keys_at_start(*this);
  update_protection(op);
  scheduler_ = std::make_unique<Scheduler>(*this);
  scheduler_->start();
}

// The background stops first, while all that it uses is whole.
Store::~Store() {
  scheduler_->stop();
}

void Store::wake_background() {
  if (scheduler_) scheduler_->wake();
}

}  // namespace shale::storage
