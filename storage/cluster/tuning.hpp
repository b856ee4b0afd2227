#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace shale::storage {

struct Machine {
  int64_t memory_mb;
  int cores;
};

// What this process may use: a container's limits count.
Machine measure_machine();

// The private cluster's parameters, each as NAME=VALUE.
std::vector<std::string> tuned_parameters(Machine machine, int pool_size, int transactions);

}  // namespace shale::storage
