#pragma once

namespace shale::storage {

class Connection;

// Creates the schemas `shale` and `shale_internal`, or brings them up to this server's format, in
// one transaction. Throws an Error that says what to do if it cannot use the database. Safe when
// several servers start at once.
void install_catalog(Connection& connection);

// Precedes a connection's use for anything else. It checks that the format is still this server's,
// and keeps it so for as long as the connection lasts.
void admit_connection(Connection& connection);

}  // namespace shale::storage
