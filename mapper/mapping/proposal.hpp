#pragma once

#include "mapper/mapping/sql_table.hpp"

namespace shale::mapper {

// A mapping of the table, from primary and foreign keys. Each table that it refers to becomes a
// subdocument. Each that refers to it becomes an array, whose own references become subdocuments.
// `key` stands in for a primary key. With `is_writable`, the table is writable, and so is each
// whose rows are parts of its own. Throws if the table cannot be mapped.
Document propose_mapping(const TableName& table, std::vector<std::string> key, bool is_writable,
                         const DescribeTable& describe);

}  // namespace shale::mapper
