#pragma once

// Each family of commands defines its rows beside its handlers. registry.cpp lists the families.

#include <span>

#include "server/command.hpp"

namespace shale::server {

using Family = std::span<const Command>;

Family aggregate_commands();
Family cluster_parameter_commands();
Family collection_commands();
Family cursor_commands();
Family default_concern_commands();
Family diagnostic_commands();
Family handshake_commands();
Family index_commands();
Family index_filter_commands();
Family login_commands();
Family operation_commands();
Family oplog_commands();
Family parameter_commands();
Family read_commands();
Family replica_set_commands();
Family restore_commands();
Family role_commands();
Family search_index_commands();
Family session_commands();
Family sql_role_commands();
Family sql_view_commands();
Family sharding_commands();
Family maintenance_commands();
Family usage_commands();
Family user_commands();
Family write_commands();
Family write_lock_commands();

}  // namespace shale::server
