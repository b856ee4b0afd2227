#pragma once

// Fetch's part for a mapped layout. Users' rows have no did, rid, pid or seq, so they are numbered
// as they arrive, and are then just like shredded ones.
//
// A row's columns are its cells, and then one for each child that is read: an array of the child's
// rows, if all is one statement, or else the handle that those rows join. In front of these, a root
// row has its handle, and a row from a child's own statement has the place of its parent.

#include <vector>

#include "mapper/rows.hpp"
#include "mapper/shape.hpp"
#include "query/selection.hpp"
#include "storage/read/handles.hpp"
#include "storage/transaction/sql_transaction.hpp"

namespace shale::storage {

// A condition without which a mapped child's rows are not read.
struct ChildFilter {
  int node = mapper::none;
  Sql condition;
};

// For the selection's `elements`, if they are a mapped child's rows and SQL can tell something.
ChildFilter child_filter_of(const mapper::Layout& layout, const query::Selection& selection);

class JoinedRows {
 public:
  // The arguments must outlive this object.
  JoinedRows(const mapper::Layout& layout, const mapper::Shape& shape, bool is_nested,
             const ChildFilter& filter)
      : layout_(layout),
        shape_(shape),
        is_nested_(is_nested),
        filter_(filter),
        handles_(layout.nodes().size()) {}

  Sql root_columns() const;
  // For the parent's rows that have been read.
  Sql child_statement(const mapper::Node& node) const;

  // Reads the root rows and then all below them, a level of tables in each round trip. Throws if
  // rows are not as unique as the mapping takes them to be.
  void read(SqlTransaction& txn, const Result& roots, mapper::RowSet& rows, bool then_commit);
  // Reads an array of records of the root_columns(), nested. It must outlive `rows`.
  void read_records(Datum records, mapper::RowSet& rows);

 private:
  Sql columns(const mapper::Node& node) const;
  Sql filtered(const mapper::Node& node, Sql join) const;
  std::vector<int> children_read(const std::vector<int>& nodes) const;
  void add_row(const mapper::Node& node, size_t parent, std::span<const Datum> values,
               mapper::RowSet& rows);
  void add_rows(const mapper::Node& node, const Result& result, mapper::RowSet& rows);

  const mapper::Layout& layout_;
  const mapper::Shape& shape_;
  const bool is_nested_;
  const ChildFilter& filter_;
  // By node, one for each of its parent's rows.
  std::vector<Handles> handles_;
};

}  // namespace shale::storage
