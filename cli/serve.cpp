#include <spdlog/spdlog.h>
#include <sys/resource.h>

#include <csignal>
#include <cstdio>

#include "cli/subcommands.hpp"
#include "javascript/worker_main.hpp"
#include "query/javascript/settings.hpp"
#include "query/regex.hpp"
#include "server/access/first_user.hpp"
#include "server/commands/aggregate/changes/change_cursor.hpp"
#include "server/log.hpp"
#include "server/monitor/monitor.hpp"
#include "server/network/listener.hpp"
#include "server/periodic_tasks.hpp"
#include "server/services.hpp"
#include "server/version.hpp"
#include "storage/changes/sequencer.hpp"
#include "storage/cluster/cluster.hpp"
#include "storage/postgres/connection_string.hpp"
#include "storage/postgres/listener.hpp"
#include "storage/store.hpp"

namespace shale::cli {
namespace {

storage::StoreOptions store_options(const config::Settings& settings, std::string postgres) {
  return {.postgres = std::move(postgres),
          .pool_size = settings.pool_size,
          .transaction_pool_size = settings.transaction_limit(),
          .pushdown = !settings.no_pushdown,
          .shards_new_collections = settings.shard_new_collections,
          .layout = mapper::layout_kind_named(settings.layout).value(),
          .protects_tables = settings.protect_tables,
          .makes_sql_views = settings.sql_views,
          .budget = {.columns_per_table = settings.columns_per_table,
                     .children_per_table = settings.children_per_table,
                     .tables_per_collection = settings.tables_per_collection},
          .document_cache_bytes = static_cast<size_t>(settings.document_cache_mb) << 20U,
          .vector_cache_bytes = static_cast<size_t>(settings.vector_cache_mb) << 20U,
          .ttl_period = std::chrono::seconds(settings.ttl_period_seconds),
          .change_retention = std::chrono::seconds(settings.change_retention_seconds)};
}

storage::Store open_store(const config::Settings& settings, std::string postgres) {
  try {
    return storage::Store(store_options(settings, std::move(postgres)));
  } catch (const Error& error) {
    if (error.code() != code::host_unreachable) throw;
    fail(error.code(), "cannot connect: check --postgres, and that the database runs ({})",
         error.what());
  }
}

// The usual soft limit, 1,024, is far below --max-connections.
void allow_all_descriptors() {
  rlimit limit{};
  if (getrlimit(RLIMIT_NOFILE, &limit) != 0) return;
  limit.rlim_cur = limit.rlim_max;
  setrlimit(RLIMIT_NOFILE, &limit);
}

void print_welcome(const config::Settings& settings, const std::string& program,
                   const std::string& address) {
  const std::string url =
      fmt::format("mongodb://{}{}", address, settings.tls_certificate.empty() ? "" : "/?tls=true");
  // A URL may hold a password, so it is not repeated.
  const std::string database = settings.postgres.empty()
                                   ? "--data-dir " + storage::quote_for_shell(settings.data_dir)
                                   : "--postgres URL";
  spdlog::info("listening on {}", address);
  fmt::print("Shale {} is ready on {}\n  documents:  mongosh {}{}\n  tables:     {} sql {}\n",
             server::shale_version(), address, storage::quote_for_shell(url),
             settings.auth ? " --username NAME" : "", storage::quote_for_shell(program), database);
  std::fflush(stdout);
}

void configure_javascript(const config::Settings& settings) {
  query::javascript::configure(
      {.is_built = javascript::has_engine(),
       .is_on = settings.javascript,
       .memory_mb = settings.javascript_memory_mb,
       .timeout = std::chrono::milliseconds(settings.javascript_timeout_ms)});
  if (settings.javascript && !javascript::has_engine()) {
    spdlog::warn("javascript is set, but this build was made without QuickJS");
  }
}

}  // namespace

void serve(const config::Settings& settings, std::vector<std::string> command_line) {
  server::start_logging(settings.log_level, settings.log_format);
  query::limit_regex_steps(settings.max_regex_steps);
  configure_javascript(settings);
  allow_all_descriptors();
  // The port comes first, so that a taken one is reported before anything is created.
  server::Listener listener(settings);
  std::optional<server::Monitor> monitor;
  if (!settings.http_listen.empty()) monitor.emplace(settings.http_listen);
  std::optional<storage::Cluster> cluster;
  if (settings.postgres.empty()) cluster.emplace(settings);
  std::signal(SIGPIPE, SIG_IGN);

  storage::Store store =
      open_store(settings, cluster ? cluster->connection_string()
                                   : storage::with_failover_defaults(settings.postgres));
  server::Services services{settings, store, std::move(command_line),
                            settings.advertise.empty() ? listener.address() : settings.advertise};
  server::prepare_first_user(services.access, settings);
  const server::PeriodicTasks periodic_tasks(services);
  const storage::Listener changes(
      store.options().postgres, storage::change_channel,
      [&](std::string_view database) { server::announce_changes(services.writes, database); });
  std::optional<server::Monitor::Watch> watch;
  if (monitor) watch.emplace(*monitor, services);
  listener.run(services, [&] {
    server::end_of_startup();
    print_welcome(settings, services.command_line.front(), listener.address());
  });
}

}  // namespace shale::cli
