#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string_view>
#include <vector>

namespace shale::server {

// MongoDB's privilege actions, as far as they guard something here.
enum class Action : uint8_t {
  bypass_document_validation,
  bypass_write_blocking_mode,
  change_custom_data,
  change_own_custom_data,
  change_own_password,
  change_password,
  change_stream,
  coll_mod,
  coll_stats,
  compact,
  conn_pool_stats,
  convert_to_capped,
  create_collection,
  create_index,
  create_role,
  create_search_indexes,
  create_user,
  db_hash,
  db_stats,
  drop_collection,
  drop_connections,
  drop_database,
  drop_index,
  drop_role,
  drop_search_index,
  drop_user,
  enable_profiler,
  enable_sharding,
  find,
  fsync,
  get_cluster_parameter,
  get_cmd_line_opts,
  get_default_rw_concern,
  get_log,
  get_parameter,
  grant_role,
  host_info,
  index_stats,
  inprog,
  insert,
  kill_any_cursor,
  kill_any_session,
  kill_cursors,
  killop,
  list_collections,
  list_databases,
  list_indexes,
  list_search_indexes,
  list_sessions,
  list_shards,
  log_rotate,
  map_tables,  // Shale's own, as is the next
  map_writable_tables,
  plan_cache_index_filter,
  plan_cache_read,
  plan_cache_write,
  re_index,
  remove,
  rename_collection_same_db,
  repl_set_get_config,
  repl_set_get_status,
  revoke_role,
  rotate_certificates,
  server_status,
  set_authentication_restriction,
  set_cluster_parameter,
  set_default_rw_concern,
  set_feature_compatibility_version,
  set_parameter,
  set_user_write_block_mode,
  shutdown,
  top,
  unlock,
  unshard_collection,
  update,
  update_search_index,
  validate,
  view_role,
  view_user,
};
constexpr size_t action_count = static_cast<size_t>(Action::view_user) + 1;

class ActionSet {
 public:
  constexpr ActionSet() = default;
  constexpr ActionSet(Action action) { add(static_cast<size_t>(action)); }
  constexpr ActionSet(std::initializer_list<Action> actions) {
    for (Action action : actions) add(static_cast<size_t>(action));
  }

  static constexpr ActionSet all() {
    ActionSet set;
    for (size_t action = 0; action < action_count; ++action) set.add(action);
    return set;
  }
  // By MongoDB's name for an action, such as "dropCollection". "anyAction" is all of them.
  static std::optional<ActionSet> named(std::string_view name);

  constexpr bool empty() const { return words_ == Words{}; }
  constexpr ActionSet operator|(ActionSet other) const {
    for (size_t i = 0; i < words_.size(); ++i) other.words_[i] |= words_[i];
    return other;
  }
  constexpr ActionSet without(ActionSet other) const {
    for (size_t i = 0; i < words_.size(); ++i) other.words_[i] = words_[i] & ~other.words_[i];
    return other;
  }

  // In alphabetical order.
  std::vector<std::string_view> names() const;

 private:
  static constexpr size_t word_bits = 64;
  using Words = std::array<uint64_t, (action_count + word_bits - 1) / word_bits>;

  constexpr void add(size_t action) {
    words_[action / word_bits] |= uint64_t{1} << (action % word_bits);
  }

  Words words_{};
};

}  // namespace shale::server
