#include "server/monitor/counters.hpp"

#include <algorithm>
#include <numeric>

#include "server/command.hpp"

namespace shale::server {
namespace {

struct Classification {
  std::string_view command;
  OpKind kind;
  LatencyKind latency;
  std::string_view batch = {};
};

constexpr Classification classifications[] = {
    {"insert", OpKind::insert, LatencyKind::writes, "documents"},
    {"update", OpKind::update, LatencyKind::writes, "updates"},
    {"delete", OpKind::remove, LatencyKind::writes, "deletes"},
    {"bulkWrite", OpKind::command, LatencyKind::writes, "ops"},
    {"findAndModify", OpKind::command, LatencyKind::writes},
    {"find", OpKind::query, LatencyKind::reads},
    {"getMore", OpKind::get_more, LatencyKind::reads},
    {"aggregate", OpKind::command, LatencyKind::reads},
    {"count", OpKind::command, LatencyKind::reads},
    {"distinct", OpKind::command, LatencyKind::reads},
    {"commitTransaction", OpKind::command, LatencyKind::transactions},
    {"abortTransaction", OpKind::command, LatencyKind::transactions},
};

// Each operation of a bulkWrite starts with the name of its kind.
OpKind kind_of(DocView operation) {
  if (operation.contains("insert")) return OpKind::insert;
  return operation.contains("update") ? OpKind::update : OpKind::remove;
}

}  // namespace

void Histogram::add(int64_t micros) {
  ++buckets[std::lower_bound(bounds_micros.begin(), bounds_micros.end(), micros) -
            bounds_micros.begin()];
  total_micros += micros;
}

int64_t Histogram::count() const {
  return std::accumulate(buckets.begin(), buckets.end(), int64_t{0});
}

Counters::Counters() {
  for (const Command* command : all_commands()) commands_.try_emplace(command);
  for (const auto& [name, kind, latency, batch] : classifications) {
    Row& row = commands_.at(find_command(name));
    row.kind = kind;
    row.latency = latency;
    row.batch = batch;
  }
}

void Counters::count(const Request& request, bool succeeded, std::chrono::microseconds duration) {
  Row& row = commands_.at(&request.command());
  ++row.total;
  if (!succeeded) ++row.failed;
  latencies[static_cast<size_t>(row.latency)].add(duration.count());
  count_operations(request, row, succeeded);
}

// Only a handler's success shows that the batch is well-formed.
void Counters::count_operations(const Request& request, const Row& row, bool succeeded) {
  const auto counter = [&](OpKind kind) -> Counter& {
    return operations[static_cast<size_t>(kind)];
  };
  if (row.batch.empty() || !succeeded) {
    ++counter(row.kind);
  } else if (row.kind != OpKind::command) {
    counter(row.kind) += std::ssize(request.documents(row.batch));
  } else {
    for (const DocView operation : request.documents(row.batch)) ++counter(kind_of(operation));
  }
}

}  // namespace shale::server
