#pragma once

// One of the users' tables or views, as PostgreSQL's catalog describes it.

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "mapper/mapping/mapping.hpp"

namespace shale::mapper {

// For tables that are not as their mapping says. Drivers would take NamespaceNotFound for no rows.
constexpr ErrorCode invalid_view_definition{182, "InvalidViewDefinition"};

// "Quoted" names are PostgreSQL's own spelling, and safe in a statement.
struct SqlColumn {
  std::string name;
  std::string quoted_name;
  // The type beneath any domains, or that of an array's elements. It has a name only if it is one
  // of PostgreSQL's own.
  std::string type;
  std::string quoted_type;
  int32_t type_modifier = -1;
  bool is_enum = false;
  bool is_array = false;
  bool is_not_null = false;
  // Empty if the type has no collation.
  std::string quoted_collation;
  // Whether only the same bytes are equal, and whether they are also in the order of their bytes.
  bool is_deterministic = true;
  bool is_bytewise = false;
  // An enum's, in its order.
  std::vector<std::string> labels;
  // The column's own type, as a cast spells it: with its domain, its modifier and its brackets.
  std::string declared_type;
  // Its atttypid, atttypmod and attcollation, with spaces between them.
  std::string type_signature;
  // Whether PostgreSQL alone gives it its values, and whether it draws them unless it is given one.
  bool is_generated = false;
  bool is_serial = false;
};

// A unique index of any kind.
struct SqlUniqueIndex {
  // Its own, and those of its partitions.
  std::vector<std::string> names;
  // Those in its key, or that it reads otherwise if the key has an expression.
  std::vector<std::string> columns;
};

// A valid index on plain columns of all rows.
struct SqlIndex {
  std::vector<std::string> columns;
  bool is_unique = false;
  bool is_primary = false;
};

struct SqlForeignKey {
  // What becomes of the rows that refer. `set` stands for SET NULL and SET DEFAULT.
  enum class Action { refuse, cascade, set };

  TableName from;
  TableName to;
  std::vector<std::string> from_columns;
  std::vector<std::string> to_columns;
  Action on_delete = Action::refuse;
  Action on_update = Action::refuse;
  bool is_deferrable = false;
};

struct SqlTable {
  // Throws an error that names it if there is none.
  const SqlColumn& column(std::string_view wanted) const;
  // Empty if there is none.
  std::vector<std::string> primary_key() const;
  // Whether an index lets no two rows have the same values in these columns, NULLs aside.
  bool is_unique(const std::vector<std::string>& wanted) const;
  // Whether an index starts with one of these columns.
  bool is_indexed(const std::vector<std::string>& wanted) const;

  TableName name;
  std::string quoted_name;
  bool is_lockable = false;
  // Whether it is a table, and has all its rows in itself or in its partitions.
  bool is_plain = false;
  // Whether Shale's role has UPDATE on it, which it takes to lock a row.
  bool is_updatable = false;
  std::vector<SqlColumn> columns;
  std::vector<SqlIndex> indexes;
  std::vector<SqlUniqueIndex> unique_indexes;
  // Both those that it has and those that refer to it.
  std::vector<SqlForeignKey> foreign_keys;
  // Why it cannot be mapped, if so. It then has only its name.
  std::optional<Error> refusal;
};

// The mapping's key, or else the table's primary key.
std::vector<Mapping::Field> key_of(const Mapping& mapping, const SqlTable& table);

// The result lives as long as the function does.
using DescribeTable = std::function<const SqlTable&(const TableName&)>;

}  // namespace shale::mapper
