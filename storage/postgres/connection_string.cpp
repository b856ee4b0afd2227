#include "storage/postgres/connection_string.hpp"

#include <libpq-fe.h>

#include <cstdlib>
#include <memory>

#include "document/vocabulary.hpp"

namespace shale::storage {
namespace {

using ConnectionOptions = std::unique_ptr<PQconninfoOption, void (*)(PQconninfoOption*)>;

constexpr std::pair<std::string_view, const char*> failover_defaults[] = {
    {"target_session_attrs", "read-write"},
    {"connect_timeout", "5"},
    {"keepalives_idle", "10"},
    {"keepalives_interval", "5"},
    {"keepalives_count", "4"},
    {"tcp_user_timeout", "30000"},
    {"fallback_application_name", "shale"},
};

ConnectionOptions parse_target(const std::string& target) {
  ConnectionOptions options(PQconninfoParse(target.c_str(), nullptr), PQconninfoFree);
  if (!options) fail(code::bad_value, "--postgres must be a PostgreSQL URL or connection string");
  return options;
}

const char* default_for(const PQconninfoOption& option) {
  if (option.envvar != nullptr && std::getenv(option.envvar) != nullptr) return nullptr;
  for (const auto& [keyword, value] : failover_defaults) {
    if (keyword == option.keyword) return value;
  }
  return nullptr;
}

}  // namespace

std::string connection_setting(std::string_view keyword, std::string_view value) {
  std::string setting = fmt::format("{}='", keyword);
  for (const char letter : value) {
    if (letter == '\'' || letter == '\\') setting += '\\';
    setting += letter;
  }
  return setting + '\'';
}

std::string with_failover_defaults(const std::string& target) {
  const ConnectionOptions options = parse_target(target);
  std::string settings;
  for (const PQconninfoOption* option = options.get(); option->keyword != nullptr; ++option) {
    const char* value = option->val != nullptr ? option->val : default_for(*option);
    if (value != nullptr) settings += connection_setting(option->keyword, value) + ' ';
  }
  return settings;
}

std::string move_to_environment(const std::string& target) {
  const ConnectionOptions options = parse_target(target);
  std::string rest;
  for (const PQconninfoOption* option = options.get(); option->keyword != nullptr; ++option) {
    if (option->val == nullptr) continue;
    if (option->envvar != nullptr) {
      setenv(option->envvar, option->val, 1);
    } else {
      rest += connection_setting(option->keyword, option->val) + ' ';
    }
  }
  return rest;
}

}  // namespace shale::storage
