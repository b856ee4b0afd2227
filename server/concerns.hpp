#pragma once

// readConcern and writeConcern, as a standalone MongoDB judges them. PostgreSQL shows only what is
// committed, so every read concern level that is accepted reads the same.

#include "server/command.hpp"

namespace shale::server {

// For a body whose readConcern is an object, outside a transaction.
void check_read_concern(const Command& command, DocView body, bool in_replica_set);
// A transaction always reads from one snapshot, which satisfies every level that it may ask for.
void check_transaction_read_concern(DocView concern);

// Whether the commit must be on disk before the reply.
bool parse_write_concern(const Command& command, DocView concern);

// What setDefaultRWConcern stores. Missing for an empty concern.
Value parse_default_read_concern(DocView concern);
Value parse_default_write_concern(DocView concern);

}  // namespace shale::server
