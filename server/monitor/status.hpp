#pragma once

// The server's figures, in MongoDB's shape and in Prometheus's. None of them asks PostgreSQL.

#include <string>

#include "document/vocabulary.hpp"

namespace shale::server {

struct Services;

// The sections of serverStatus, but for those that `command` turns off.
void add_status(Services& services, DocView command, DocBuilder& reply);

// In the text exposition format, version 0.0.4.
std::string prometheus_metrics(Services& services, bool is_postgres_up);

struct Gauges {
  int64_t uptime_millis;
  // Without PostgreSQL's.
  int64_t resident_bytes;
  int64_t mapped_bytes;
  // Commands.
  int32_t active;
  int32_t queued_readers;
  int32_t queued_writers;
  int32_t running_writers;
};

Gauges read_gauges(Services& services);

}  // namespace shale::server
