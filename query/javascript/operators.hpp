#pragma once

#include "query/expression/expression.hpp"

namespace shale::query::javascript {

// Whether there is a $function anywhere in the expression.
bool calls_function(const Expression& expression);

}  // namespace shale::query::javascript
