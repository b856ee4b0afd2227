#include "mapper/mapping/sql_table.hpp"

#include <algorithm>

namespace shale::mapper {

const SqlColumn& SqlTable::column(std::string_view wanted) const {
  const auto found = std::ranges::find(columns, wanted, &SqlColumn::name);
  if (found == columns.end()) {
    fail(invalid_view_definition, "table {} has no column '{}'", name.dotted(), wanted);
  }
  return *found;
}

std::vector<std::string> SqlTable::primary_key() const {
  const auto found = std::ranges::find(indexes, true, &SqlIndex::is_primary);
  return found == indexes.end() ? std::vector<std::string>() : found->columns;
}

bool SqlTable::is_unique(const std::vector<std::string>& wanted) const {
  const auto is_wanted = [&](const std::string& one) {
    return std::ranges::count(wanted, one) > 0;
  };
  return std::ranges::any_of(indexes, [&](const SqlIndex& index) {
    return index.is_unique && std::ranges::all_of(index.columns, is_wanted);
  });
}

bool SqlTable::is_indexed(const std::vector<std::string>& wanted) const {
  return std::ranges::any_of(indexes, [&](const SqlIndex& index) {
    return std::ranges::count(wanted, index.columns[0]) > 0;
  });
}

std::vector<Mapping::Field> key_of(const Mapping& mapping, const SqlTable& table) {
  std::vector<Mapping::Field> key = mapping.key;
  if (!key.empty()) return key;
  for (const std::string& column : table.primary_key()) key.push_back({column, column});
  return key;
}

}  // namespace shale::mapper
