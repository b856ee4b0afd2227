#pragma once

#include "mapper/layout.hpp"
#include "mapper/mapping/sql_table.hpp"

namespace shale::mapper {

// A field that no mapping names, made by an expression on the columns of its table.
struct ExtraField {
  std::string name;
  std::string expression;
  // Its type is text[], or else text.
  bool is_array = false;
};
// Is given each table of the mapping, and its node.
using ExtraFields = std::function<std::vector<ExtraField>(const Mapping&, int node)>;

// The layout that reads the mapping's tables as they are described. Throws an error that names the
// table or column that does not fit.
Layout fit_mapping(const Mapping& mapping, const DescribeTable& describe,
                   const ExtraFields& extras = {});

}  // namespace shale::mapper
