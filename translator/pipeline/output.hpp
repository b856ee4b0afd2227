#pragma once

#include <string>
#include <vector>

#include "mapper/layout.hpp"

namespace shale::translator {

// How one value of a result is made from a row.
struct Output {
  struct Column {
    int position;
    mapper::ColumnType type;
  };
  // A boolean column, or the same in all rows.
  struct Flag {
    bool constant = false;
    int position = mapper::none;
  };

  std::string name;
  // It is an object if it has fields, or else the first of the columns that is not NULL. An int64
  // column is an integer or a bigint, and `is_long` tells which type the value has.
  std::vector<Output> fields;
  std::vector<Column> columns;
  Flag is_long;
  // Failing those, it is null if this is true, or else `otherwise`, which may be missing.
  Flag is_null;
  Value otherwise;
};

}  // namespace shale::translator
