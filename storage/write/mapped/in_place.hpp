#pragma once

#include "storage/write/apply.hpp"
#include "storage/write/statements.hpp"

namespace shale::storage {

// Carries out a plain update as the SQL that a user would send, and commits it in the same round
// trip; see mapper/writing/in_place.hpp. False if nothing was written: the update is not that
// plain, some row would not change, or a table has refused. Locking and reading then tells which.
// `step` is as the outcomes of apply_changes().
bool update_mapped_in_place(Target& target, const Modification& statement, ValueView id,
                            Flush flush, const Document& step);

}  // namespace shale::storage
