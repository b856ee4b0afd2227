#include "storage/cluster/tuning.hpp"

#include <fmt/core.h>
#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>

#include "storage/cluster/process.hpp"

namespace shale::storage {

namespace {

// Lowers `bytes` to what `file` says in a control group and in each group above it.
void apply_limits(const std::string& mount, std::string group, const char* file, int64_t& bytes) {
  for (;; group.erase(group.rfind('/'))) {
    for (const std::string& line : read_lines(fmt::format("{}{}/{}", mount, group, file))) {
      // "max" reads as 0.
      if (const int64_t limit = std::atoll(line.c_str()); limit > 0) bytes = std::min(bytes, limit);
    }
    if (!group.starts_with('/')) return;
  }
}

}  // namespace

// A line of /proc/self/cgroup is "id:controllers:path", with no controllers in version 2. A
// container may have its own group mounted as the root, which the walk upward also reaches.
int64_t limit_by_control_groups(int64_t bytes, const std::string& root) {
  std::string unified;
  std::string legacy;
  for (const std::string& line : read_lines(root + "/proc/self/cgroup")) {
    const size_t path = line.find(":/");
    if (path == std::string::npos) continue;
    if (line.starts_with("0::")) unified = line.substr(path + 1);
    if (line.find("memory") < path) legacy = line.substr(path + 1);
  }
  const std::string mount = root + "/sys/fs/cgroup";
  apply_limits(mount, unified, "memory.max", bytes);
  apply_limits(mount, unified, "memory.high", bytes);
  apply_limits(mount + "/memory", legacy, "memory.limit_in_bytes", bytes);
  return bytes;
}

Machine measure_machine() {
  const int64_t bytes =
      limit_by_control_groups(sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE), "");
  cpu_set_t allowed;
  const int cores = sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : 1;
  return {.memory_mb = bytes >> 20, .cores = cores};
}

std::vector<std::string> tuned_parameters(Machine machine, int pool_size, int transactions) {
  const auto share = [&](const char* name, int64_t divisor, int64_t least_mb, int64_t most_mb) {
    return fmt::format("{}={}MB", name, std::clamp(machine.memory_mb / divisor, least_mb, most_mb));
  };
  // Room for SQL users, and for more servers on this cluster.
  const int connections = 3 * pool_size + transactions + 100;
  return {
      share("shared_buffers", 4, 32, 16'384),
      share("effective_cache_size", 2, 64, 1'048'576),
      share("work_mem", int64_t{8} * pool_size, 4, 256),
      share("maintenance_work_mem", 16, 16, 1024),
      fmt::format("max_connections={}", connections),
      // One command may lock every table of several collections, each with its indexes and TOAST.
      // All connections draw on one table of locks, whose size is the product of the two.
      fmt::format("max_locks_per_transaction={}", std::max(256, 150'000 / connections)),
      fmt::format("max_worker_processes={}", machine.cores + 8),
      fmt::format("max_parallel_workers={}", machine.cores),
      fmt::format("max_parallel_workers_per_gather={}", std::min(machine.cores - 1, 8)),
      "max_wal_size=4GB",
      // Statistics and visibility maps are then fresh soon after a load.
      "autovacuum_naptime=15s",
      "random_page_cost=1.1",

      // Compiling takes longer than most of the statements that the planner would compile.
      "jit=off",
      // By default a role's namesake comes first, which would put users' tables in the catalog.
      "search_path=public",
      // Errors such as duplicate keys are routine, reach the client, and quote users' values.
      "log_min_messages=log",
      "log_min_error_statement=panic",
      "log_checkpoints=off",
  };
}

std::vector<std::string> cluster_parameters(const config::Settings& settings) {
  std::vector<std::string> parameters =
      tuned_parameters(measure_machine(), settings.pool_size, settings.transaction_limit());
  parameters.emplace_back("listen_addresses=");
  parameters.insert(parameters.end(), settings.postgres_setting.begin(),
                    settings.postgres_setting.end());
  return parameters;
}

}  // namespace shale::storage
