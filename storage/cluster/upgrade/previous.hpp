#pragma once

// The cluster that is set aside as DIR/postgres.previous, and how clusters change places.
//
// An upgraded cluster has a file with the system identifier of the one that it was made from. That
// tells whether the one set aside is the original of the one in use. It is not after a rollback,
// or if an upgrade was cut short just before its exchange.
//
// An upgrade copies all the data, but a rollback and its undoing set aside a cluster whose latest
// writes are nowhere else. That cluster is marked by another file.

#include <string>

#include "storage/cluster/process.hpp"

namespace shale::storage {

// The names of those files.
constexpr const char* origin_file = "shale_upgraded_from";
constexpr const char* own_writes_file = "shale_has_own_writes";

// A sentence that says what the cluster set aside is, and what can be done with it.
std::string describe_previous(const std::string& data_dir);

// Makes upgrades, rollbacks and removals take turns. Throws an Error if there is no cluster.
Descriptor lock_upgrades(const std::string& data_dir);
// The lock of a server, with advice that suits an upgrade.
Descriptor lock_out_server(const std::string& data_dir);

void record_origin(const std::string& original, const std::string& copy);

// Throws an Error unless the cluster in use can change places with a directory in the workspace.
void require_exchangeable(const std::string& data_dir);
// Puts `copy` in use, and sets the cluster that was aside.
void put_in_use(const std::string& data_dir, const std::string& copy);

}  // namespace shale::storage
