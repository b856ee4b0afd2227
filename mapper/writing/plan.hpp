#pragma once

// The difference between a mapped document as it is and as it is to be, as writes of single rows.
// Rows come in an order that their foreign keys allow: a row is inserted after those that it refers
// to, and deleted before them. A row is updated before those below it are written, so that a
// trigger of theirs which updates it in turn is not overwritten. See also cascades.hpp.

#include <optional>
#include <string>
#include <vector>

#include "mapper/sql.hpp"
#include "mapper/writing/intent.hpp"
#include "mapper/writing/model.hpp"

namespace shale::mapper {

// A row that has been read, by its `$row`, or else the write that gives its `$row`.
struct RowName {
  int write = none;
  DocView state;
};

struct Assignment {
  int column;
  // An expression, or else the place in an earlier write's `$row` that has the value.
  Sql value;
  int write = none;
  int slot = none;
};

// A column's value, and where the document shows it.
struct ShownValue {
  std::string path;
  Value value;
};

struct RowWrite {
  // A `check` writes nothing, and fails if the query that is its `condition` finds a row.
  enum class Kind { insert, update, remove, check };

  Kind kind;
  int table;
  // Of the row's subdocument. Empty for the root.
  std::string path;
  std::vector<Assignment> assignments;
  // Which row is updated or removed.
  Sql condition;
  // By column, as far as the document tells.
  std::vector<ShownValue> values;
  // The `$row` of a row that is removed whatever else refers to it.
  DocView certain_row;
  // What it means if the statement calls shale.fail_skipped(), where that is more than it says.
  std::optional<Error> refusal;
};

// A value that must be tried before it is written; see needs_probe().
struct Probe {
  const WriteColumn* column;
  std::string path;
  Value held;
  std::string text;
};

// The row that a reference now points to must exist, and have these fields.
struct ReferenceCheck {
  int table;
  RowName parent;
  std::string field;
  std::string path;
  Document expected;
};

// These rows must be read in this order.
struct OrderCheck {
  int table;
  std::string path;
  std::vector<RowName> rows;
};

struct WritePlan {
  bool has_checks() const { return !references.empty() || !orders.empty(); }

  std::vector<Probe> probes;
  std::vector<RowWrite> writes;
  RowName root;
  // For the document as it is read after the writes.
  std::vector<ReferenceCheck> references;
  std::vector<OrderCheck> orders;
  // With a compound _id, names point into this copy of the stored document.
  Document flat_before;
};

// `before` has its hidden fields, and must outlive the plan. It is absent for an insert, and
// `after` for a delete. Throws, with its path, at whatever cannot be stored.
WritePlan plan_write(const WriteModel& model, std::optional<DocView> before,
                     std::optional<DocView> after, const Intent& intent);

}  // namespace shale::mapper
