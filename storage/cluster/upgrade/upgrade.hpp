#pragma once

// Moves the private cluster to another major version of PostgreSQL.
//
// pg_upgrade copies the cluster into a workspace, where the copy is compared with the original.
// Only then does it get the name DIR/postgres, by one atomic exchange. So whenever the work is cut
// short, that name belongs to a whole cluster with all the data.
//
// Nothing that Shale stores needs converting. pg_upgrade keeps transaction ids and the change log,
// and the first connection outdates every cached version, as after any start.
//
// Each function throws an Error that says what to do, and tells its steps to `report`.

#include <functional>
#include <string>

#include "config/settings.hpp"
#include "query/interrupt.hpp"

namespace shale::storage {

using Report = std::function<void(const std::string& line)>;

struct UpgradeRequest {
  // The directory of the new programs. Empty for the newest that is installed.
  std::string to;
  // Whether the copy is discarded after its check.
  bool is_dry_run = false;
  bool allows_same_version = false;
};

void upgrade_cluster(const config::Settings& settings, const UpgradeRequest& request,
                     const query::Interrupt& interrupt, const Report& report);

// Puts the cluster from before the upgrade back in use, and sets the upgraded one aside.
void roll_back_upgrade(const config::Settings& settings, const Report& report);
// Puts the upgraded cluster in use again after that.
void undo_rollback(const config::Settings& settings, const Report& report);

// Deletes the cluster that is set aside. A server may be running. Without `discards_writes`, it
// refuses one that may have writes of its own.
void remove_previous_cluster(const config::Settings& settings, bool discards_writes,
                             const Report& report);

}  // namespace shale::storage
