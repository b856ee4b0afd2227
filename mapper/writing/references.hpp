#pragma once

// Subdocuments whose key their parent's row holds.

#include "mapper/writing/row_edit.hpp"

namespace shale::mapper {

// Whether a subdocument stands for the stored row: it gives no other key.
bool is_same_row(const WriteTable& table, DocView stored, DocView wanted, const std::string& path);

// Makes the row's columns NULL that serve only to join `target`.
void unlink_row(RowEdit& edit, const WriteTable& target, const std::string& path);

// For a field whose child is not writable: sets the columns that refer to the row which the field
// names, and adds a check of what else it says of that row.
void point_reference(const WriteModel& model, RowEdit& edit, const WriteTable::Field& field,
                     const Intent& intent, WritePlan& plan);

}  // namespace shale::mapper
