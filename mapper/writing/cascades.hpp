#pragma once

// Keeps a plan's deletes and updates from reaching the rows that referrers.hpp describes.
//
// A check and the write after it are two statements. No row can come to refer in between, because
// the row that is written has been locked FOR UPDATE, and a foreign key has to lock it too. In a
// user's transaction a row that is newer than the snapshot is not seen, but then the referential
// action itself fails, as a write conflict.

#include "mapper/writing/plan.hpp"

namespace shale::mapper {

// Moves the updates that may detach rows before the deletes, and adds the writes of the kind
// `check`.
void guard_cascades(const WriteModel& model, WritePlan& plan);

// A condition: no row but its own children refers to the row with this `$row`.
Sql is_unshared(const WriteTable& table, DocView state);

}  // namespace shale::mapper
