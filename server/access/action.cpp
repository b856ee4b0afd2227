#include "server/access/action.hpp"

#include <utility>

namespace shale::server {
namespace {

constexpr std::pair<Action, std::string_view> action_names[] = {
    {Action::bypass_document_validation, "bypassDocumentValidation"},
    {Action::bypass_write_blocking_mode, "bypassWriteBlockingMode"},
    {Action::change_custom_data, "changeCustomData"},
    {Action::change_own_custom_data, "changeOwnCustomData"},
    {Action::change_own_password, "changeOwnPassword"},
    {Action::change_password, "changePassword"},
    {Action::change_stream, "changeStream"},
    {Action::coll_mod, "collMod"},
    {Action::coll_stats, "collStats"},
    {Action::compact, "compact"},
    {Action::conn_pool_stats, "connPoolStats"},
    {Action::convert_to_capped, "convertToCapped"},
    {Action::create_collection, "createCollection"},
    {Action::create_index, "createIndex"},
    {Action::create_role, "createRole"},
    {Action::create_search_indexes, "createSearchIndexes"},
    {Action::create_user, "createUser"},
    {Action::db_hash, "dbHash"},
    {Action::db_stats, "dbStats"},
    {Action::drop_collection, "dropCollection"},
    {Action::drop_connections, "dropConnections"},
    {Action::drop_database, "dropDatabase"},
    {Action::drop_index, "dropIndex"},
    {Action::drop_role, "dropRole"},
    {Action::drop_search_index, "dropSearchIndex"},
    {Action::drop_user, "dropUser"},
    {Action::enable_profiler, "enableProfiler"},
    {Action::enable_sharding, "enableSharding"},
    {Action::find, "find"},
    {Action::fsync, "fsync"},
    {Action::get_cluster_parameter, "getClusterParameter"},
    {Action::get_cmd_line_opts, "getCmdLineOpts"},
    {Action::get_default_rw_concern, "getDefaultRWConcern"},
    {Action::get_log, "getLog"},
    {Action::get_parameter, "getParameter"},
    {Action::grant_role, "grantRole"},
    {Action::host_info, "hostInfo"},
    {Action::index_stats, "indexStats"},
    {Action::inprog, "inprog"},
    {Action::insert, "insert"},
    {Action::kill_any_cursor, "killAnyCursor"},
    {Action::kill_any_session, "killAnySession"},
    {Action::kill_cursors, "killCursors"},
    {Action::killop, "killop"},
    {Action::list_collections, "listCollections"},
    {Action::list_databases, "listDatabases"},
    {Action::list_indexes, "listIndexes"},
    {Action::list_search_indexes, "listSearchIndexes"},
    {Action::list_sessions, "listSessions"},
    {Action::list_shards, "listShards"},
    {Action::log_rotate, "logRotate"},
    {Action::map_tables, "mapTables"},
    {Action::map_writable_tables, "mapWritableTables"},
    {Action::plan_cache_index_filter, "planCacheIndexFilter"},
    {Action::plan_cache_read, "planCacheRead"},
    {Action::plan_cache_write, "planCacheWrite"},
    {Action::re_index, "reIndex"},
    {Action::remove, "remove"},
    {Action::rename_collection_same_db, "renameCollectionSameDB"},
    {Action::repl_set_get_config, "replSetGetConfig"},
    {Action::repl_set_get_status, "replSetGetStatus"},
    {Action::revoke_role, "revokeRole"},
    {Action::rotate_certificates, "rotateCertificates"},
    {Action::server_status, "serverStatus"},
    {Action::set_authentication_restriction, "setAuthenticationRestriction"},
    {Action::set_cluster_parameter, "setClusterParameter"},
    {Action::set_default_rw_concern, "setDefaultRWConcern"},
    {Action::set_feature_compatibility_version, "setFeatureCompatibilityVersion"},
    {Action::set_parameter, "setParameter"},
    {Action::set_user_write_block_mode, "setUserWriteBlockMode"},
    {Action::shutdown, "shutdown"},
    {Action::top, "top"},
    {Action::unlock, "unlock"},
    {Action::unshard_collection, "unshardCollection"},
    {Action::update, "update"},
    {Action::update_search_index, "updateSearchIndex"},
    {Action::validate, "validate"},
    {Action::view_role, "viewRole"},
    {Action::view_user, "viewUser"},
};
static_assert(std::size(action_names) == action_count);

}  // namespace

std::optional<ActionSet> ActionSet::named(std::string_view name) {
  if (name == "anyAction") return all();
  for (const auto& [action, action_name] : action_names) {
    if (action_name == name) return action;
  }
  return std::nullopt;
}

std::vector<std::string_view> ActionSet::names() const {
  std::vector<std::string_view> names;
  for (const auto& [action, name] : action_names) {
    if (ActionSet(action).without(*this).empty()) names.push_back(name);
  }
  return names;
}

}  // namespace shale::server
