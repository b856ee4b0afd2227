#pragma once

// Which rows a delete or an update would reach through foreign keys.
//
// A referential action may do to tables outside the mapping what the schema says. It may not change
// or delete a row of a table of the mapping, since that is a reference's, another document's or one
// that the document keeps. Nor may a row be left referring to a number that passes to another
// element.

#include "mapper/writing/model.hpp"

namespace shale::mapper {

// Fills in the tables' `block_delete`, `block_update`, `sharers` and `has_hidden_data`, and the
// model's `other_tables`.
void find_referrers(WriteModel& model, const DescribeTable& describe);

}  // namespace shale::mapper
