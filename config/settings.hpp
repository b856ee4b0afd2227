#pragma once

#include <string>
#include <vector>

namespace shale::config {

// The initializers are the defaults. declarations.cpp names and explains each member.
struct Settings {
  std::string listen = "127.0.0.1:27017";
  std::string http_listen;
  std::string log_level = "info";
  std::string log_format = "text";
  int slow_command_ms = 100;
  int shutdown_seconds = 5;

  int max_connections = 20'000;
  int max_cursors = 100'000;
  int max_sessions = 1'000'000;
  int max_message_bytes = 48'000'000;
  int message_memory_mb = 1024;
  int stall_timeout_seconds = 60;
  int max_nesting = 200;
  int max_regex_steps = 10'000'000;

  bool javascript = false;
  int javascript_memory_mb = 256;
  int javascript_timeout_ms = 60'000;

  std::string data_dir = "shale-data";
  std::string postgres;
  std::string postgres_bin;
  std::vector<std::string> postgres_setting;
  int pool_size = 16;
  int outage_wait_seconds = 10;

  bool no_pushdown = false;
  std::string explain_format = "classic";
  bool shard_new_collections = false;
  std::string layout = "paths";
  bool protect_tables = false;
  bool sql_views = false;
  int columns_per_table = 250;
  int children_per_table = 32;
  int tables_per_collection = 128;
  int document_cache_mb = 128;
  int vector_cache_mb = 512;
  int spill_memory_mb = 100;
  std::string spill_dir;
  int cursor_timeout_ms = 600'000;
  int ttl_period_seconds = 60;

  int max_transactions = 0;  // see transaction_limit()
  int transaction_lifetime_seconds = 60;
  std::string replica_set;
  bool router = false;
  std::string advertise;
  int change_retention_seconds = 86'400;
  bool log_all_changes = false;

  bool auth = false;
  bool allow_remote_without_auth = false;
  bool list_account_collections = false;
  std::string root_user;
  std::string root_password;
  std::string tls_certificate;
  std::string tls_key;
  std::string tls_client_ca;
  bool tls_client_optional = false;

  bool explains_as_mongodb8() const { return explain_format == "mongodb8"; }

  // A private cluster has room for twice a driver's default pool. Another's connections are shared.
  int transaction_limit() const {
    if (max_transactions > 0) return max_transactions;
    return postgres.empty() ? 200 : 32;
  }
};

}  // namespace shale::config
