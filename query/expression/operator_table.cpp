#include <unordered_map>

#include "query/expression/operator.hpp"

namespace shale::query::expression {

// Each is defined at the end of its family's file.
Family comparison_operators();

namespace {

constexpr Family (*families[])() = {
    comparison_operators,
};

std::unordered_map<std::string_view, Operator> all_operators() {
  std::unordered_map<std::string_view, Operator> table;
  for (const auto family : families) {
    for (const Operator& row : family()) table.emplace(row.name, row);
  }
  return table;
}

}  // namespace

const Operator* find_operator(std::string_view name) {
  static const auto table = all_operators();
  const auto row = table.find(name);
  return row == table.end() ? nullptr : &row->second;
}

}  // namespace shale::query::expression
