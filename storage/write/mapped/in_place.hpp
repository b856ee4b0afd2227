#pragma once

#include "storage/write/apply.hpp"
#include "storage/write/statements.hpp"

namespace shale::storage {

// Carries out a plain update of the root's own columns as the one UPDATE that a SQL user would
// send, and commits it in the same round trip. PostgreSQL applies that to the latest row, so it
// loses nothing and needs no other lock. False if nothing was written: the update is not that
// plain, no row would change, or the table has refused. Locking and reading then tells which.
// `step` is as the outcomes of apply_changes().
bool update_mapped_in_place(Target& target, const Modification& statement, ValueView id,
                            Flush flush, const Document& step);

}  // namespace shale::storage
