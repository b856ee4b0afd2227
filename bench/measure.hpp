#pragma once

#include <memory>
#include <string>
#include <vector>

#include "bench/workloads.hpp"

namespace shale::bench {

struct Server {
  std::string name;
  std::vector<std::unique_ptr<Client>> clients;
};

// One workload on one server.
struct Measurement {
  // Why it could not be run. Empty if it could.
  std::string failure;
  std::vector<double> rates;      // steps a second, for each round
  std::vector<double> latencies;  // seconds, for each step
  uint64_t digest = 0;
  // Over the same steps, if the server is Shale: its round trips to PostgreSQL, and their seconds.
  double round_trips = 0;
  double floor = 0;

  double median_rate() const;
  // Half the distance from the slowest round to the fastest, as a share of the median.
  double spread() const;
  double p99_latency() const;
  double mean_latency() const;
};

struct Row {
  const Workload* workload;
  std::vector<Measurement> by_server;

  // Whether the servers that ran it gave the same answers.
  bool answers_agree() const;
};

// The servers take turns round by round, so that noise falls on all alike. One more round comes
// first, to warm them up, and is not counted.
Row measure(const Workload& workload, std::vector<Server>& servers, int rounds);

}  // namespace shale::bench
