#pragma once

// An update by _id that is plain enough to be done without reading the document. It may have $set
// and $inc of the root's own columns, and besides those of one element's, or the $push of one flat
// element to an array that its key sorts:
//
//   {$inc: {visits: 1}, $set: {"lines.2.qty": 5}}
//
// The first statement locks the root's row, as every other write of Shale's does first. So the next
// one, in a newer snapshot, counts positions among elements that no driver is moving. That is
// before the root is written, whose triggers may move them. A SQL user may still move the element
// that was found, so its write requires the same `$row`. Otherwise it changes the latest version of
// its row, as a SQL user's would.

#include <optional>
#include <vector>

#include "mapper/sql.hpp"
#include "mapper/writing/model.hpp"

namespace shale::mapper {

struct InPlaceUpdate {
  struct Write {
    // It ends in a WHERE clause. It writes no row unless each of its edits changes a column, and
    // the columns that it relies on are as in the model.
    Sql change;
    const WriteTable* table;
  };

  // They come first, and leave what they find in settings of the transaction.
  std::vector<Sql> lookups;
  // Unless each writes one row, none may be committed.
  std::vector<Write> writes;
};

// Nothing if the update is not that plain. `operators` must have been parsed without an error.
std::optional<InPlaceUpdate> plan_in_place(const WriteModel& model, ValueView id,
                                           DocView operators);

}  // namespace shale::mapper
