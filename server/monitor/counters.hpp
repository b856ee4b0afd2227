#pragma once

// What the server counts, for serverStatus and for Prometheus. Thread-safe, without locks.

#include <array>
#include <atomic>
#include <chrono>
#include <cstdint>
#include <string_view>
#include <unordered_map>

namespace shale::server {

struct Command;
class Request;

using Counter = std::atomic<int64_t>;

// MongoDB's opcounters. Writes count by the statement, and `command` is all that is none of these.
enum class OpKind { insert, query, update, remove, get_more, command };
constexpr std::array<std::string_view, 6> op_kind_names = {"insert", "query",   "update",
                                                           "delete", "getmore", "command"};

// MongoDB's opLatencies.
enum class LatencyKind { reads, writes, commands, transactions };
constexpr std::array<std::string_view, 4> latency_kind_names = {"reads", "writes", "commands",
                                                                "transactions"};

struct Histogram {
  // Inclusive. The last bucket has what is longer than all of them.
  static constexpr std::array<int64_t, 12> bounds_micros = {
      100,    250,     500,     1000,      2500,      10'000,
      25'000, 100'000, 250'000, 1'000'000, 5'000'000, 30'000'000};

  void add(int64_t micros);
  int64_t count() const;

  std::array<Counter, bounds_micros.size() + 1> buckets{};
  Counter total_micros;
};

class Counters {
 public:
  struct OfCommand {
    Counter total;
    Counter failed;
  };

  Counters();

  // For a command that has its reply.
  void count(const Request& request, bool succeeded, std::chrono::microseconds duration);
  const OfCommand& of(const Command& command) const { return commands_.at(&command); }

  std::array<Counter, op_kind_names.size()> operations{};
  std::array<Histogram, latency_kind_names.size()> latencies{};
  Counter slow_commands;

  // As on the wire, but without TLS.
  Counter bytes_in;
  Counter bytes_out;
  Counter requests;
  Counter connections_rejected;
  Counter connections_stalled;

  Counter transactions_open;
  Counter transactions_started;
  Counter transactions_committed;
  Counter transactions_aborted;

 private:
  struct Row : OfCommand {
    OpKind kind = OpKind::command;
    LatencyKind latency = LatencyKind::commands;
    // The array of its statements, if it has one.
    std::string_view batch;
  };

  void count_operations(const Request& request, const Row& row, bool succeeded);

  std::unordered_map<const Command*, Row> commands_;  // the keys never change
};

}  // namespace shale::server
