#pragma once

#include <chrono>
#include <vector>

#include "storage/target/target.hpp"

namespace shale::storage {

struct StoreOptions;

// One kind of background work, done for one collection at a time.
struct BackgroundTask {
  const char* name;
  // Zero: never.
  std::chrono::seconds (*period)(const StoreOptions& options);
  // Selects the ids of the collections that need it.
  const char* collections = nullptr;
  void (*run)(Target& target) = nullptr;
  // In place of those two, for a task that concerns no one collection.
  void (*run_on_store)(OperationContext& op) = nullptr;
  // Whether Scheduler::wake() starts it early.
  bool is_urgent = false;
  // Whether `run` removes users' documents, and so rests while writes are locked or blocked.
  bool deletes = false;
};

// Moves values out of overflow once their columns can be added, and moves documents after their
// pins have changed.
extern const BackgroundTask promotion;
// Carries on with the conversions that collMod has started.
extern const BackgroundTask layout_conversion;

// Deletes the documents that TTL indexes, or their collection's options, say have expired.
extern const BackgroundTask expiry;
// Finishes index builds whose server has gone, and adds B-trees for new columns.
extern const BackgroundTask index_completion;
// Compares indexes with their documents after a library has changed.
extern const BackgroundTask key_checking;
// Drops collections whose creating transaction never committed.
extern const BackgroundTask uncommitted_removal;
// Drops the tables that dropDatabase has left.
extern const BackgroundTask deferred_removal;
// Keeps the counts of the large collections that clients ask for.
extern const BackgroundTask count_keeping;
// Forgets what old retryable writes and transactions did.
extern const BackgroundTask outcome_removal;
// Trims the change log, and stops logging what is no longer watched.
extern const BackgroundTask change_retention;

// Brings in the changes that other servers have made to the shared settings.
extern const BackgroundTask settings_refresh;
// While protect-tables is on, protects the tables that were locked at the start, or that a server
// without the setting has made.
extern const BackgroundTask table_protection;
// Gives SQL views what new marks call for, and makes those that are missing.
extern const BackgroundTask sql_view_upkeep;
// Builds the indexes for their _id.
extern const BackgroundTask sql_view_indexing;
// Compacts the collections that have much dead space, while autoCompact is on.
extern const BackgroundTask auto_compaction;

}  // namespace shale::storage
