#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "config/settings.hpp"

namespace shale::storage {

struct Machine {
  int64_t memory_mb;
  int cores;
};

// The least of `bytes` and the memory limits on this process, such as a container's or systemd's
// MemoryMax=. `root` is the directory that holds proc/ and sys/.
int64_t limit_by_control_groups(int64_t bytes, const std::string& root);

// What this process may use.
Machine measure_machine();

// The private cluster's parameters, each as NAME=VALUE.
std::vector<std::string> tuned_parameters(Machine machine, int pool_size, int transactions);
// Those for this machine, and then the user's own, which override them.
std::vector<std::string> cluster_parameters(const config::Settings& settings);

}  // namespace shale::storage
