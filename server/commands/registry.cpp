#include <algorithm>
#include <unordered_map>
#include <vector>

#include "server/commands/families.hpp"

namespace shale::server {
namespace {

// clang-format off
constexpr Family (*families[])() = {
    aggregate_commands,
    cluster_parameter_commands,
    collection_commands,
    cursor_commands,
    default_concern_commands,
    diagnostic_commands,
    handshake_commands,
    index_commands,
    index_filter_commands,
    login_commands,
    operation_commands,
    oplog_commands,
    parameter_commands,
    read_commands,
    replica_set_commands,
    restore_commands,
    role_commands,
    search_index_commands,
    session_commands,
    sql_role_commands,
    sql_view_commands,
    sharding_commands,
    maintenance_commands,
    usage_commands,
    user_commands,
    write_commands,
    write_lock_commands,
};
// clang-format on

struct Registry {
  Registry() {
    for (const auto family : families) {
      for (const Command& command : family()) {
        if (command.needs == nullptr || !by_name.emplace(command.name, &command).second) {
          fail(code::internal_error, "the row of {} lacks its needs, or is repeated", command.name);
        }
        sorted.push_back(&command);
        if (!command.alias.empty()) by_name.emplace(command.alias, &command);
      }
    }
    std::sort(sorted.begin(), sorted.end(),
              [](const Command* left, const Command* right) { return left->name < right->name; });
  }

  std::vector<const Command*> sorted;
  std::unordered_map<std::string_view, const Command*> by_name;
};

const Registry& registry() {
  static const Registry instance;
  return instance;
}

}  // namespace

bool changes_data(const Command& command, DocView body) {
  if (!command.has(trait::write_concern)) return false;
  const ValueView stages = command.name == "aggregate" ? body["pipeline"] : ValueView();
  if (!stages.is_array()) return true;
  ValueView last;
  for (const Element stage : stages.as_document()) last = stage.value;
  return last.is_object() &&
         (last.as_document().contains("$out") || last.as_document().contains("$merge"));
}

const Command* find_command(std::string_view name) {
  const auto found = registry().by_name.find(name);
  return found == registry().by_name.end() ? nullptr : found->second;
}

std::span<const Command* const> all_commands() {
  return registry().sorted;
}

}  // namespace shale::server
