#pragma once

#include <chrono>
#include <vector>

#include "storage/target.hpp"

namespace shale::storage {

struct StoreOptions;

// One kind of background work, done for one collection at a time.
struct Chore {
  const char* name;
  // Zero: never.
  std::chrono::seconds (*period)(const StoreOptions& options);
  // Selects the ids of the collections that need it.
  const char* collections = nullptr;
  void (*run)(Target& target) = nullptr;
  // In place of those two, for a chore that concerns no one collection.
  void (*run_on_store)(Session& session) = nullptr;
  // Whether Maintenance::wake() starts it early.
  bool is_urgent = false;
  // Whether `run` removes users' documents, and so rests while writes are locked or blocked.
  bool deletes = false;
};

// `condition` is on shale.collections c.
std::vector<Namespace> collections_where(Session& session, const Sql& condition);

// Moves values out of overflow once their columns can be added, and moves documents after their
// pins have changed.
extern const Chore promotion;
// Deletes the documents that TTL indexes, or their collection's options, say have expired.
extern const Chore expiry;
// Finishes index builds whose server has gone, and adds B-trees for new columns.
extern const Chore index_upkeep;
// Drops collections whose creating transaction never committed.
extern const Chore unborn_removal;
// Forgets what old retryable writes and transactions did.
extern const Chore outcome_removal;
// Trims the change log, and stops logging what is no longer watched.
extern const Chore change_retention;

}  // namespace shale::storage
