#pragma once

// What it takes to write through a mapping: for each of its tables, which column a field stands
// for, which side of a join holds the other's key, and what tells the rows apart.
//
// A writer reads a document through a layout of its own, in which each writable row has hidden
// fields. `$row` has the text of the columns that name, join and order the row. Text is exact
// where BSON is not, as with a timestamp's microseconds:
//
//   {_id: 1, lines: [{sku: "pen", $row: ["1", "4"]}], $row: ["1"]}

#include <map>
#include <memory>
#include <optional>

#include "mapper/layout.hpp"
#include "mapper/mapping/sql_table.hpp"
#include "mapper/mapping/sql_types.hpp"
#include "mapper/shape.hpp"

namespace shale::mapper {

constexpr std::string_view row_field = "$row";

struct WriteColumn : SqlColumn {
  Reading reading;
  // Its place in `$row`, if it has one.
  int slot = none;
  // Where a row's subdocument shows it: in a field, or in a reference that joins on it. Empty if
  // nowhere.
  query::Path shown;
  bool is_field = false;
  // The hidden field with its text, if a write could keep parts of it that BSON has rounded.
  std::string source_field;
  // The hidden field with the whole column as one text, if it is an array or JSON.
  std::string text_field;
};

// Rows that refer to a row, directly or through rows of other tables.
struct Referrers {
  TableName table;
  // The columns of the row that are referred to.
  std::vector<int> columns;
  // The JOINs that lead to them from the row, whose alias is r0, and their own alias.
  std::string joins;
  std::string alias;
};

// Columns and tables are named by their positions.
struct WriteTable {
  enum class Link {
    root,
    to_parent,    // its rows hold the parent's key, and so come after the parent's row
    from_parent,  // the parent's row holds its key
  };
  // It has a column or a child.
  struct Field {
    std::string name;
    int column = none;
    int child = none;
  };
  struct Join {
    int own;
    int parents;
  };

  // Null if there is none.
  const Field* find(std::string_view field) const;
  // Whether the parent's row gives the column its value.
  bool is_inherited(int column) const;
  bool is_in_key(int column) const;
  // Whether a subdocument that is missing makes this column of its parent's row NULL. It does not
  // if the column has another use.
  bool is_free_link(int column) const;
  int position_of(std::string_view column) const;

  TableName name;
  std::string quoted_name;
  int id = 0;
  int parent = none;
  // In WriteModel::layout.
  int node = 0;
  Link link = Link::root;
  bool is_writable = false;
  bool is_array = false;
  bool has_foreign_key = false;
  std::vector<WriteColumn> columns;
  std::vector<SqlUniqueIndex> unique_indexes;
  // Both those that it has and those that refer to it.
  std::vector<SqlForeignKey> foreign_keys;
  // The parts of a root's compound key are "_id.org" and so on.
  std::vector<Field> fields;
  std::map<std::string, int, std::less<>> field_places;
  std::vector<Join> on;

  // The columns that name a writable row in a statement.
  std::vector<int> key;
  // The shown columns that tell which row a subdocument stands for.
  std::vector<int> identity;
  // The columns of `$row`. Those of `key` come first.
  std::vector<int> state;

  // The columns of the mapping's `order`.
  std::vector<int> order;
  // The first of them if it is an integer, and whether a unique index has it.
  int rank = none;
  bool is_rank_unique = false;
  // Whether no field shows the rank, so that writers number the rows to keep the array's order.
  bool is_numbered = false;
  bool is_descending = false;

  // The rest are for a writable table; see referrers.hpp. These are the rows that must not be
  // there when one of its rows is deleted, or when the columns that they refer to are updated.
  std::vector<Referrers> block_delete;
  std::vector<Referrers> block_update;
  // If the parent's row holds its key: the rows for whose sake a row that is let go stays.
  std::vector<Referrers> sharers;
  // Whether a row has more to it than its element shows: other columns, or rows that refer to it.
  bool has_hidden_data = false;
  // Whether one document may show one of its rows in several places.
  bool may_repeat = false;
};

struct WriteModel {
  const WriteTable& root() const { return tables.front(); }
  bool has_compound_id() const { return root().key.size() > 1; }

  // Each comes after its parent.
  std::vector<WriteTable> tables;
  // The tables outside the mapping that `Referrers` name.
  std::vector<TableName> other_tables;
  Layout layout;
  std::optional<Shape> whole;
};

// The mapping must be writable, and fit its tables for reading. Throws an error that says what a
// table lacks for writing.
std::shared_ptr<const WriteModel> make_write_model(const Mapping& mapping,
                                                   const DescribeTable& describe);

// The `$row` of a writable row that has been read.
inline DocView state_of(DocView row) {
  return row[row_field].as_document();
}

// An expression for `$row`, on the columns of the table.
std::string state_expression(const WriteTable& table);

// A row's subdocument without its hidden fields, nor those of the rows below it.
Document without_hidden_fields(const WriteModel& model, const WriteTable& table, DocView row);

}  // namespace shale::mapper
