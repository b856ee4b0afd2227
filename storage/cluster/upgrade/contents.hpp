#pragma once

// The SQL of an upgrade: what it asks of both clusters, and does to the new one. Each function
// covers every database of the cluster.

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "query/interrupt.hpp"

namespace shale::storage {

struct RunningCluster {
  // A connection string without a database.
  std::string address;
  const query::Interrupt& interrupt;
};

// What a new cluster must have to take an old one's files.
struct ClusterNeeds {
  bool has_checksums = false;
  int64_t wal_segment_mb = 0;
  std::vector<std::string> extensions;
  int64_t bytes = 0;
};

// Throws an Error if the cluster has something that an upgrade would lose.
ClusterNeeds survey_cluster(const RunningCluster& cluster);
// Those of `extensions` that its programs lack.
std::vector<std::string> missing_extensions(const RunningCluster& cluster,
                                            std::vector<std::string> extensions);

// What an upgrade must leave as it is.
struct Inventory {
  // By a description such as `table shop.book in database postgres`. A table's value is the number
  // of its rows and a digest of them, and a sequence's is its last value.
  std::map<std::string, std::string> objects;
  int64_t tables = 0;
  int64_t rows = 0;
};

// Reads every row.
Inventory take_inventory(const RunningCluster& cluster);
// Throws an Error that names what `copy` lacks or has otherwise.
void require_same(const Inventory& original, const Inventory& copy);

// Rebuilds the indexes whose order comes from a locale, which the new programs may take from other
// libraries. Shale's own have none. Returns how many there were.
int rebuild_locale_indexes(const RunningCluster& cluster);
// pg_upgrade carries over no statistics before version 18, and since then not all.
void gather_statistics(const RunningCluster& cluster);
// For each extension that has a newer version, a sentence that says how to get it.
std::vector<std::string> extension_updates(const RunningCluster& cluster);

}  // namespace shale::storage
