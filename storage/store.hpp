#pragma once

#include <chrono>
#include <memory>
#include <string>

#include "mapper/budget.hpp"

namespace shale::storage {

struct StoreOptions {
  // A libpq connection string or URL.
  std::string postgres;
  // Connections for commands and background work.
  int pool_size = 16;
  // Connections for multi-document transactions, and so how many can be open at once.
  int transaction_pool_size = 32;
  // False matches, sorts and aggregates in memory alone. Indexes are still used.
  bool pushdown = true;
  bool shards_new_collections = false;
  mapper::Budget budget;
  // How often expired documents are removed. Zero: never.
  std::chrono::seconds ttl_period{60};
  // How long change events are kept, and logging stays on after the last watcher has left.
  std::chrono::seconds change_retention{86'400};
};

class Catalog;
class Convoys;
class Maintenance;
class Pool;
class Sequencer;
class SharedSettings;
class WriteGate;

// A server's hold on its PostgreSQL database: the connection pool, the cached catalog and the
// background work. Thread-safe. Commands use it through a Session.
class Store {
 public:
  // Connects, and installs the catalog if it is not there. Throws an Error that says what to do.
  explicit Store(StoreOptions options);
  ~Store();

  const StoreOptions& options() const { return options_; }
  Pool& pool() { return *pool_; }
  Pool& transaction_pool() { return *transaction_pool_; }
  Catalog& catalog() { return *catalog_; }
  // Null if PostgreSQL runs elsewhere, where waiting for each other would only add round trips.
  Convoys* convoys() { return convoys_.get(); }
  Sequencer& sequencer() { return *sequencer_; }
  Maintenance& maintenance() { return *maintenance_; }
  SharedSettings& settings() { return *settings_; }
  WriteGate& write_gate() { return *write_gate_; }

 private:
  StoreOptions options_;
  std::unique_ptr<Pool> pool_;
  std::unique_ptr<Pool> transaction_pool_;
  std::unique_ptr<Catalog> catalog_;
  std::unique_ptr<SharedSettings> settings_;
  std::unique_ptr<WriteGate> write_gate_;
  std::unique_ptr<Convoys> convoys_;
  std::unique_ptr<Sequencer> sequencer_;
  std::unique_ptr<Maintenance> maintenance_;
};

}  // namespace shale::storage
