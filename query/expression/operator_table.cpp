#include <unordered_map>

#include "query/expression/operator.hpp"

namespace shale::query::expression {

// Each is defined at the end of its family's file.
Family accumulator_operators();
Family arithmetic_operators();
Family array_access_operators();
Family array_building_operators();
Family array_sorting_operators();
Family binding_operators();
Family bitwise_operators();
Family comparison_operators();
Family conversion_operators();
Family date_arithmetic_operators();
Family date_part_operators();
Family date_text_operators();
Family digest_operators();
Family extended_json_operators();
Family external_operators();
Family field_operators();
Family identifier_operators();
Family inspection_operators();
Family javascript_operators();
Family logic_operators();
Family object_operators();
Family power_operators();
Family regex_operators();
Family rounding_operators();
Family set_operators();
Family similarity_operators();
Family string_editing_operators();
Family string_measuring_operators();
Family trigonometry_operators();

namespace {

constexpr Family (*families[])() = {
    accumulator_operators,
    arithmetic_operators,
    array_access_operators,
    array_building_operators,
    array_sorting_operators,
    binding_operators,
    bitwise_operators,
    comparison_operators,
    conversion_operators,
    date_arithmetic_operators,
    date_part_operators,
    date_text_operators,
    digest_operators,
    extended_json_operators,
    external_operators,
    field_operators,
    identifier_operators,
    inspection_operators,
    javascript_operators,
    logic_operators,
    object_operators,
    power_operators,
    regex_operators,
    rounding_operators,
    set_operators,
    similarity_operators,
    string_editing_operators,
    string_measuring_operators,
    trigonometry_operators,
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
