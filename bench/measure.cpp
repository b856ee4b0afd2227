#include "bench/measure.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cmath>
#include <mutex>
#include <numeric>
#include <thread>

#include "document/number.hpp"

namespace shale::bench {
namespace {

using Clock = std::chrono::steady_clock;

double seconds_since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

double quantile(std::vector<double> values, double share) {
  const auto place = values.begin() + std::lround(share * static_cast<double>(values.size() - 1));
  std::nth_element(values.begin(), place, values.end());
  return *place;
}

void add_traffic(Server& server, double sign, Measurement& measurement) {
  const Document status = server.clients[0]->run(Document{{"serverStatus", 1}});
  if (!status["postgres"].is_object()) return;
  const DocView traffic = status["postgres"].as_document();
  measurement.round_trips += sign * document::to_double(traffic["roundTrips"]);
  measurement.floor += sign * document::to_double(traffic["totalMicros"]) / 1e6;
}

void run_round(const Workload& workload, Server& server, int round, Measurement& measurement) {
  const int64_t first = round * workload.steps;
  std::vector<Document> commands;
  for (int64_t step = 0; workload.command && step < workload.steps; ++step)
    commands.push_back(workload.command(first + step));
  std::vector<double> latencies(workload.steps);
  std::atomic<int64_t> next = 0;
  std::atomic<uint64_t> digest = 0;
  std::once_flag failed;
  const auto work = [&](Client& client) {
    try {
      for (int64_t step = next++; step < workload.steps; step = next++) {
        const Clock::time_point start = Clock::now();
        digest += workload.run ? workload.run(client, first + step)
                               : count_of(client.write(commands[step]));
        latencies[step] = seconds_since(start);
      }
    } catch (const Error& error) {
      std::call_once(failed, [&] { measurement.failure = error.what(); });
    }
  };

  if (round > 0) add_traffic(server, -1, measurement);
  const Clock::time_point start = Clock::now();
  std::vector<std::jthread> threads;
  for (int client = 0; client < workload.clients; ++client)
    threads.emplace_back(work, std::ref(*server.clients[client]));
  threads.clear();
  measurement.digest += digest;
  if (round == 0) return;
  measurement.rates.push_back(static_cast<double>(workload.steps) / seconds_since(start));
  measurement.latencies.insert(measurement.latencies.end(), latencies.begin(), latencies.end());
  add_traffic(server, 1, measurement);
}

}  // namespace

double Measurement::median_rate() const {
  return quantile(rates, 0.5);
}

double Measurement::spread() const {
  return (quantile(rates, 1) - quantile(rates, 0)) / 2 / median_rate();
}

double Measurement::p99_latency() const {
  return quantile(latencies, 0.99);
}

double Measurement::mean_latency() const {
  return std::reduce(latencies.begin(), latencies.end()) / static_cast<double>(latencies.size());
}

bool Row::answers_agree() const {
  return std::all_of(by_server.begin(), by_server.end(), [&](const Measurement& other) {
    return !other.failure.empty() || other.digest == by_server[0].digest;
  });
}

Row measure(const Workload& workload, std::vector<Server>& servers, int rounds) {
  Row row{&workload, std::vector<Measurement>(servers.size())};
  for (int round = 0; round <= rounds; ++round) {
    for (size_t i = 0; i < servers.size(); ++i) {
      if (row.by_server[i].failure.empty())
        run_round(workload, servers[i], round, row.by_server[i]);
    }
  }
  return row;
}

}  // namespace shale::bench
