#pragma once

// A mapping as its author wrote it: a tree of tables, which holds names only.
//
//   {table: "orders", key: "id", fields: {
//      placedAt: "placed_at",
//      billTo: {table: "address", on: {id: "bill_to"}, fields: {city: "city"}},
//      lines: {table: "order_line", on: {order_id: "id"}, array: true, order: {line_no: 1},
//              fields: {sku: "sku"}}}}

#include <memory>
#include <string>
#include <vector>

#include "document/vocabulary.hpp"

namespace shale::mapper {

struct TableName {
  std::string schema;
  std::string table;

  std::string dotted() const { return schema + '.' + table; }
  auto operator<=>(const TableName&) const = default;
};

struct Mapping {
  // It has a column or a child.
  struct Field {
    std::string name;
    std::string column;
    std::shared_ptr<const Mapping> child;
  };
  struct Join {
    std::string own;
    std::string parents;
  };
  struct OrderTerm {
    std::string column;
    bool descending = false;
  };

  // Throws errors that name the place of the fault.
  static Mapping parse(DocView spec);

  // Those of the whole tree, each once.
  std::vector<TableName> tables() const;

  TableName name;
  // Empty for the primary key. At the root, several columns make _id a subdocument of these fields.
  std::vector<Field> key;
  std::vector<Field> fields;
  // A child's counts only if the root's is set too.
  bool is_writable = false;
  // For the root: whether triggers record the changes of all the tables.
  bool is_watchable = false;
  // The rest are for a child.
  std::vector<Join> on;
  bool is_array = false;
  std::vector<OrderTerm> order;
};

// Whether a path can name a field with this name.
bool is_field_name(std::string_view name);

}  // namespace shale::mapper
