#pragma once

namespace shale::storage {

class Connection;

// The version of everything that Shale stores: the catalog, the tables' layout and the keys.
constexpr int format_version = 1;

// Creates the schemas `shale` and `shale_internal` unless they are there, and checks that this
// server can use the database. Safe when several servers start at once.
void install_catalog(Connection& connection);

}  // namespace shale::storage
