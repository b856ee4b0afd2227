#pragma once

#include <atomic>
#include <chrono>
#include <functional>
#include <string>
#include <vector>

#include "config/settings.hpp"
#include "server/access/access_control.hpp"
#include "server/cursors/cursor_registry.hpp"
#include "server/drain.hpp"
#include "server/monitor/counters.hpp"
#include "server/monitor/operations.hpp"
#include "server/monitor/profiler.hpp"
#include "server/network/message_memory.hpp"
#include "server/opening_streams.hpp"
#include "server/sessions/recent_sessions.hpp"
#include "server/sessions/session_registry.hpp"
#include "server/sessions/transaction_queue.hpp"
#include "server/wake_up.hpp"
#include "storage/metrics/traffic.hpp"
#include "storage/monitoring/health_check.hpp"
#include "storage/store.hpp"
#include "storage/transaction/snapshots.hpp"

namespace shale::server {

// What all clients share. Every member is thread-safe.
struct Services {
  const config::Settings& settings;
  storage::Store& store;
  // The process's arguments, with secrets hidden.
  const std::vector<std::string> command_line;
  // "host:port", as clients reach the server.
  const std::string advertised;
  const std::chrono::steady_clock::time_point started = std::chrono::steady_clock::now();

  std::atomic<Stage> stage = Stage::serving;
  storage::HealthCheck health{store};
  Counters counters;
  Profiler profiler{settings.slow_command_ms};
  AccessControl access{store, settings.auth};
  CursorRegistry cursors{std::chrono::milliseconds(settings.cursor_timeout_ms),
                         static_cast<size_t>(settings.max_cursors)};
  TransactionQueue transaction_queue{settings.transaction_limit()};
  SessionRegistry sessions;
  storage::Snapshots snapshots;
  RecentSessions recent_sessions{static_cast<size_t>(settings.max_sessions)};
  Operations operations;
  MessageMemory message_memory{static_cast<size_t>(settings.message_memory_mb) << 20};
  // The dispatcher announces each write under its collection's full name. Change streams
  // have topics here too.
  Announcements writes;
  OpeningStreams opening_streams;
  // Of commands, and not of the background.
  storage::TrafficTotal traffic;
  std::atomic<int> open_connections = 0;
  std::atomic<int32_t> connections_made = 0;
  // Set before the first client connects, if there is TLS. Throws an Error that names the file.
  std::function<void()> reload_certificates;
};

}  // namespace shale::server
