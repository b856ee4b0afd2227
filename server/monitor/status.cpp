#include "server/monitor/status.hpp"

#include <unistd.h>

#include <fstream>

#include "server/command.hpp"
#include "server/services.hpp"

namespace shale::server {
namespace {

Document connection_section(const Services& services, const Gauges& gauges) {
  const int current = services.open_connections;
  return {{"current", current},
          {"available", services.settings.max_connections - current},
          {"totalCreated", services.connections_made.load()},
          {"rejected", services.counters.connections_rejected.load()},
          {"closedAsStalled", services.counters.connections_stalled.load()},
          {"active", gauges.active}};
}

Document opcounter_section(const Counters& counters) {
  DocBuilder section;
  for (size_t kind = 0; kind < op_kind_names.size(); ++kind) {
    section.add(op_kind_names[kind], counters.operations[kind].load());
  }
  return section.finish();
}

Document latency_section(const Counters& counters) {
  DocBuilder section;
  for (size_t kind = 0; kind < latency_kind_names.size(); ++kind) {
    const Histogram& histogram = counters.latencies[kind];
    section.add(latency_kind_names[kind],
                Document{{"latency", histogram.total_micros.load()}, {"ops", histogram.count()}});
  }
  return section.finish();
}

// There is no global lock, but this is where tools look for the queue.
Document queue_section(const Gauges& gauges) {
  const int32_t queued = gauges.queued_readers + gauges.queued_writers;
  return {{"currentQueue", Document{{"total", queued},
                                    {"readers", gauges.queued_readers},
                                    {"writers", gauges.queued_writers}}},
          {"activeClients", Document{{"total", gauges.active - queued}}}};
}

Document network_section(const Services& services) {
  return {{"bytesIn", services.counters.bytes_in.load()},
          {"bytesOut", services.counters.bytes_out.load()},
          {"numRequests", services.counters.requests.load()},
          {"bytesInFlight", static_cast<int64_t>(services.message_memory.used())}};
}

Document transaction_section(const Counters& counters) {
  return {{"currentOpen", counters.transactions_open.load()},
          {"totalStarted", counters.transactions_started.load()},
          {"totalCommitted", counters.transactions_committed.load()},
          {"totalAborted", counters.transactions_aborted.load()}};
}

Document postgres_section(const storage::Traffic& traffic) {
  const auto micros = std::chrono::duration_cast<std::chrono::microseconds>(traffic.time);
  return {{"roundTrips", traffic.round_trips},
          {"statements", traffic.statements},
          {"totalMicros", int64_t{micros.count()}}};
}

Document metric_section(const Services& services) {
  DocBuilder section;
  section.open("commands");
  for (const Command* command : all_commands()) {
    const Counters::OfCommand& counts = services.counters.of(*command);
    section.add(command->name,
                Document{{"failed", counts.failed.load()}, {"total", counts.total.load()}});
  }
  const Document open{{"total", static_cast<int64_t>(services.cursors.size())}};
  section.close().add("cursor", Document{{"open", open}});
  return section.add("slowCommands", services.counters.slow_commands.load()).finish();
}

}  // namespace

Gauges read_gauges(Services& services) {
  int64_t mapped_pages = 0;
  int64_t resident_pages = 0;
  std::ifstream("/proc/self/statm") >> mapped_pages >> resident_pages;
  const auto uptime = std::chrono::steady_clock::now() - services.started;
  Gauges gauges{std::chrono::duration_cast<std::chrono::milliseconds>(uptime).count(),
                resident_pages * getpagesize(), mapped_pages * getpagesize()};
  for (const Operation& operation : services.operations.list(false)) {
    ++gauges.active;
    if (operation.phase != Phase::queued && operation.phase != Phase::blocked) continue;
    ++(changes_data(*operation.command, operation.body) ? gauges.queued_writers
                                                        : gauges.queued_readers);
  }
  return gauges;
}

void add_status(Services& services, DocBuilder& reply) {
  const Gauges gauges = read_gauges(services);
  // Tools read `uptime` into an integer, and fail on a fraction.
  const int64_t uptime_seconds = gauges.uptime_millis / 1000;
  reply.add("uptime", static_cast<double>(uptime_seconds))
      .add("uptimeMillis", gauges.uptime_millis)
      .add("uptimeEstimate", uptime_seconds)
      .add("connections", connection_section(services, gauges))
      .add("globalLock", queue_section(gauges))
      .add("network", network_section(services))
      .add("opLatencies", latency_section(services.counters))
      .add("opcounters", opcounter_section(services.counters))
      .add("transactions", transaction_section(services.counters))
      .add("mem", Document{{"bits", 64},
                           {"resident", Value::narrowest(gauges.resident_bytes >> 20)},
                           {"virtual", Value::narrowest(gauges.mapped_bytes >> 20)},
                           {"supported", true}})
      .add("storageEngine", Document{{"name", "postgresql"}, {"persistent", true}})
      .add("postgres", postgres_section(services.traffic.get()))
      .add("metrics", metric_section(services));
}

}  // namespace shale::server
