#pragma once

// Users' tables, from PostgreSQL's catalog.

#include <map>

#include "mapper/mapping/sql_table.hpp"
#include "storage/transaction/sql_transaction.hpp"

namespace shale::storage {

// Describes each table once. No statement fails because a table is missing or out of reach, so the
// statements may be a part of a user's transaction.
class SqlTables {
 public:
  explicit SqlTables(SqlTransaction& txn) : txn_(txn) {}

  // It has a refusal if it is missing, if Shale's role may not read it, or if it is Shale's or
  // PostgreSQL's own.
  const mapper::SqlTable& describe(const mapper::TableName& name);

  // describe() as a function, which this object must outlive.
  mapper::DescribeTable describer() {
    return [this](const mapper::TableName& name) -> const auto& { return describe(name); };
  }

 private:
  SqlTransaction& txn_;
  std::map<mapper::TableName, mapper::SqlTable> known_;
};

// A number that changes when one of the tables is made, dropped or renamed, or one of their
// columns, indexes or foreign keys changes.
Sql fingerprint_of(const std::vector<mapper::TableName>& tables);

}  // namespace shale::storage
