#pragma once

#include "mapper/layout.hpp"
#include "mapper/mapping/sql_table.hpp"

namespace shale::mapper {

// The layout that reads the mapping's tables as they are described. Throws an error that names the
// table or column that does not fit.
Layout fit_mapping(const Mapping& mapping, const DescribeTable& describe);

}  // namespace shale::mapper
