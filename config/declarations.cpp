#include "config/declarations.hpp"

#include <cctype>

namespace shale::config {
namespace {

constexpr Declaration rows[] = {
    {"listen", &Settings::listen, "HOST:PORT", "Where clients connect; port 0 takes a free one"},
    {"http-listen", &Settings::http_listen, "HOST:PORT", "Serve /metrics, /live and /ready here"},
    {"log-level", &Settings::log_level, "LEVEL", "debug, info, warning or error"},
    {"log-format", &Settings::log_format, "FORMAT", "text or json"},
    {"slow-command-ms", &Settings::slow_command_ms, "N",
     "Log commands that take this long, with their SQL; -1 is never", -1},
    {"shutdown-seconds", &Settings::shutdown_seconds, "N",
     "How long transactions and commands may go on after SIGTERM"},

    {"max-connections", &Settings::max_connections, "N", "Clients at once; more are refused", 1},
    {"max-cursors", &Settings::max_cursors, "N", "Open cursors; more are refused", 1},
    {"max-sessions", &Settings::max_sessions, "N",
     "Sessions with a transaction or retryable write in the last half hour", 1},
    {"max-message-bytes", &Settings::max_message_bytes, "N",
     "The size of a client's message, before and after decompression", 65'536, 48'000'000},
    {"message-memory-mb", &Settings::message_memory_mb, "N",
     "What all large messages and unsent replies may hold together", 1},
    {"stall-timeout-seconds", &Settings::stall_timeout_seconds, "N",
     "How long a client may pause in the middle of a message or a reply", 1},
    {"max-nesting", &Settings::max_nesting, "N", "Levels of documents and arrays in a command", 10,
     200},
    {"max-regex-steps", &Settings::max_regex_steps, "N",
     "The work of one match, past which its command fails", 1000},

    {"javascript", &Settings::javascript, "", "Run $where, $function, $accumulator and mapReduce"},
    {"javascript-memory-mb", &Settings::javascript_memory_mb, "N",
     "What the scripts of one command may hold", 8},
    {"javascript-timeout-ms", &Settings::javascript_timeout_ms, "N",
     "How long one call of a JavaScript function may take", 1},

    {"data-dir", &Settings::data_dir, "DIR", "Where the private PostgreSQL cluster is kept"},
    {.name = "postgres",
     .member = &Settings::postgres,
     .placeholder = "URL",
     .help = "Use this PostgreSQL database in place of a private cluster",
     .secret = true},
    {"postgres-bin", &Settings::postgres_bin, "DIR",
     "Where initdb, postgres and psql are, if not in a usual place"},
    {"postgres-setting", &Settings::postgres_setting, "NAME=VALUE",
     "A parameter for the private cluster; may be repeated"},
    {"pool-size", &Settings::pool_size, "N",
     "Commands that run at once, each with a PostgreSQL connection", 1, 1000},

    {"outage-wait-seconds", &Settings::outage_wait_seconds, "N",
     "How long a command waits for a PostgreSQL that is away; 0 fails it at once"},
    {"no-pushdown", &Settings::no_pushdown, "",
     "Match, sort and aggregate in memory, never in SQL"},
    {"explain-format", &Settings::explain_format, "FORMAT",
     "How explain shows groups and lookups by a key: classic or mongodb8"},
    {"shard-new-collections", &Settings::shard_new_collections, "",
     "Spread every new collection that is not capped over the workers of Citus"},
    {"layout", &Settings::layout, "LAYOUT", "The layout of new collections: paths or folded"},
    {"protect-tables", &Settings::protect_tables, "",
     "Make PostgreSQL refuse writes to Shale's tables from any other session"},
    {"sql-views", &Settings::sql_views, "",
     "Give every database SQL views, in a schema named after it with _sql"},
    {"columns-per-table", &Settings::columns_per_table, "N",
     "Columns in a table, past which fields go to overflow", 1, 1000},
    {"children-per-table", &Settings::children_per_table, "N",
     "Child tables of a table, past which fields go to overflow", 0, 500},
    {"tables-per-collection", &Settings::tables_per_collection, "N",
     "Tables of a collection, past which fields go to overflow", 1, 500},
    {"document-cache-mb", &Settings::document_cache_mb, "N",
     "Memory for whole documents; 0 turns the cache off"},
    {"vector-cache-mb", &Settings::vector_cache_mb, "N",
     "Memory for the vectors of exact searches; 0 turns the cache off"},
    {"spill-memory-mb", &Settings::spill_memory_mb, "N",
     "What one sort or group holds in memory before it uses the disk", 1},
    {"spill-dir", &Settings::spill_dir, "DIR",
     "Where they spill to, if not the system's temporary directory"},
    {"cursor-timeout-ms", &Settings::cursor_timeout_ms, "N", "How long an idle cursor lives", 1},
    {"ttl-period-seconds", &Settings::ttl_period_seconds, "N",
     "How often expired documents are removed; 0 is never"},

    {"max-transactions", &Settings::max_transactions, "N",
     "Transactions that may be open at once; 0 is 200 on a private cluster, and else 32", 0, 1000},
    {"transaction-lifetime-seconds", &Settings::transaction_lifetime_seconds, "N",
     "How long a transaction may stay open", 1},
    {"change-retention-seconds", &Settings::change_retention_seconds, "N",
     "How long change events are kept, and logged after the last watcher has left", 1},
    {"log-all-changes", &Settings::log_all_changes, "",
     "Log changes before anyone watches, so that a first change stream can start in the past"},
    {"replica-set", &Settings::replica_set, "NAME",
     "Present the server as a one-member replica set"},
    {"router", &Settings::router, "",
     "Present the server as a mongos, so that a driver can list several"},
    {"advertise", &Settings::advertise, "HOST:PORT",
     "The member's address, if clients do not reach it at --listen"},

    {"auth", &Settings::auth, "", "Require a login, and check each command's privileges"},
    {"allow-remote-without-auth", &Settings::allow_remote_without_auth, "",
     "Listen beyond loopback although anyone who connects can do anything"},
    {"list-account-collections", &Settings::list_account_collections, "",
     "List admin.system.users and system.roles, so that a whole mongodump has the accounts"},
    {"root-user", &Settings::root_user, "NAME",
     "The first user, made in `admin` with the role root if there is no user yet"},
    {.name = "root-password",
     .member = &Settings::root_password,
     .placeholder = "PASSWORD",
     .help = "The first user's password",
     .secret = true,
     .has_flag = false},
    {"tls-certificate", &Settings::tls_certificate, "FILE",
     "Require TLS, with this PEM certificate chain"},
    {"tls-key", &Settings::tls_key, "FILE", "Its private key, if that is in another file"},
    {"tls-client-ca", &Settings::tls_client_ca, "FILE",
     "Require of clients a certificate from one of these authorities"},
    {"tls-client-optional", &Settings::tls_client_optional, "",
     "Let in clients that show no certificate too"},
};

}  // namespace

std::string Declaration::variable() const {
  std::string variable = "SHALE_";
  for (const char letter : name) {
    variable += letter == '-' ? '_' : static_cast<char>(std::toupper(letter));
  }
  return variable;
}

std::span<const Declaration> declarations() {
  return rows;
}

}  // namespace shale::config
