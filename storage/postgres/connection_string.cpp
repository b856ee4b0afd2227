#include "storage/postgres/connection_string.hpp"

#include <libpq-fe.h>

#include <cstdlib>
#include <memory>

#include "document/vocabulary.hpp"

namespace shale::storage {

std::string connection_setting(std::string_view keyword, std::string_view value) {
  std::string setting = fmt::format("{}='", keyword);
  for (const char letter : value) {
    if (letter == '\'' || letter == '\\') setting += '\\';
    setting += letter;
  }
  return setting + '\'';
}

std::string move_to_environment(const std::string& target) {
  const std::unique_ptr<PQconninfoOption, void (*)(PQconninfoOption*)> options(
      PQconninfoParse(target.c_str(), nullptr), PQconninfoFree);
  if (!options) fail(code::bad_value, "--postgres must be a PostgreSQL URL or connection string");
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
