#pragma once

#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string_view>
#include <vector>

namespace shale::server {

// MongoDB's privilege actions, as far as they guard something here.
enum class Action : uint8_t {
  bypass_document_validation,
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
  create_user,
  db_hash,
  db_stats,
  drop_collection,
  drop_database,
  drop_index,
  drop_role,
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
  list_sessions,
  log_rotate,
  map_tables,  // Shale's own
  plan_cache_index_filter,
  plan_cache_read,
  plan_cache_write,
  re_index,
  remove,
  rename_collection_same_db,
  repl_set_get_config,
  repl_set_get_status,
  revoke_role,
  server_status,
  set_authentication_restriction,
  set_parameter,
  shutdown,
  top,
  update,
  validate,
  view_role,
  view_user,
};

class ActionSet {
 public:
  constexpr ActionSet() = default;
  constexpr ActionSet(Action action) : bits_(uint64_t{1} << static_cast<int>(action)) {}
  constexpr ActionSet(std::initializer_list<Action> actions) {
    for (Action action : actions) bits_ |= ActionSet(action).bits_;
  }

  static constexpr ActionSet all() {
    return from_bits((ActionSet(Action::view_user).bits_ << 1) - 1);
  }
  // By MongoDB's name for an action, such as "dropCollection". "anyAction" is all of them.
  static std::optional<ActionSet> named(std::string_view name);

  constexpr bool empty() const { return bits_ == 0; }
  constexpr ActionSet operator|(ActionSet other) const { return from_bits(bits_ | other.bits_); }
  constexpr ActionSet without(ActionSet other) const { return from_bits(bits_ & ~other.bits_); }

  // In alphabetical order.
  std::vector<std::string_view> names() const;

 private:
  static constexpr ActionSet from_bits(uint64_t bits) {
    ActionSet set;
    set.bits_ = bits;
    return set;
  }

  uint64_t bits_ = 0;
};

}  // namespace shale::server
