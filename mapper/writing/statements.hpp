#pragma once

// The SQL that locks and writes the rows of a mapped document.

#include <span>

#include "mapper/writing/plan.hpp"

namespace shale::mapper {

// Whether the root's key can hold this _id, so that has_mapped_id() makes a valid statement of it.
bool is_plain_id(const WriteModel& model, ValueView id);
// A condition on the root node of the model's layout: its rows that could show this _id. Throws if
// the key's columns cannot hold it.
Sql has_mapped_id(const WriteModel& model, ValueView id);
// The same for the row with this `$row`.
Sql has_root_state(const WriteModel& model, DocView state);

// Selects the `$row` of a writable table's rows, in the documents whose root meets `condition`.
Sql select_states(const WriteModel& model, const WriteTable& table, const Sql& condition);
// The same, and locks them.
Sql lock_states(const WriteModel& model, const WriteTable& table, const Sql& condition);

// One part of a `$row`, in the column's type.
Sql stored_value(const WriteColumn& column, DocView state, int slot);
// A condition on the table's own columns. `rank` is the row's, if it has moved since it was read.
Sql names_row(const WriteTable& table, DocView state, std::optional<int64_t> rank = {});

// The same for several rows. `qualifier` goes before each column's name.
Sql names_rows(const WriteTable& table, std::string_view qualifier,
               std::span<const DocView> states);
// A condition: the column of a field still has the value that the row was read with.
Sql is_as_read(const WriteColumn& column, DocView row);

// It gives one row, with the new `$row` or NULL, and fails if a trigger or a policy has made
// PostgreSQL skip the write. `states` has those of the earlier writes that it takes values from.
Sql write_statement(const WriteModel& model, const RowWrite& write,
                    std::span<const Document> states);

// A condition on the root table's own columns that says just what the filter {_id: id} does, if
// there is one. Throws as has_mapped_id() does.
std::optional<Sql> names_root_exactly(const WriteModel& model, ValueView id);

}  // namespace shale::mapper
