#pragma once

// What keeps a part of a mapped document from being dropped in silence, beside the checks of single
// values in values.hpp. All throw an error with the path at fault.

#include <span>

#include "mapper/writing/plan.hpp"

namespace shale::mapper {

// Each field of the subdocument must be mapped, and be there once.
void check_fields(const WriteTable& table, DocView row, const std::string& path);

// Of a child that is not writable, `given` may leave out fields, but must not differ from `stored`.
void check_unchanged(const WriteModel& model, const WriteTable& child, ValueView given,
                     ValueView stored, const std::string& path);

// A pipeline starts from the stored document, so it leaves out only what it means to remove.
void check_nothing_removed(const WriteTable& child, ValueView given, ValueView stored,
                           const std::string& path);

// A document may leave out what it cannot write. So an update's $unset or $rename of such a field
// would seem to succeed.
void check_removals(const WriteModel& model, DocView operators);

// The plan's checks. `states` has the `$row` that each of its writes gave, and `written` is the
// document as it was then read, with its hidden fields.
void check_written(const WriteModel& model, const WritePlan& plan, std::span<const Document> states,
                   DocView written);

}  // namespace shale::mapper
