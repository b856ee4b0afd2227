#pragma once

#include "query/expression/expression.hpp"

namespace shale::query {

// MongoDB runs $group in an engine of its own, which has other codes for dividing by zero. Makes a
// folded expression fail with those.
void use_group_error_codes(Expression& expression);

}  // namespace shale::query
