#pragma once

#include <string_view>
#include <vector>

#include "translator/pipeline/values/scalar.hpp"

namespace shale::translator {

// The result of an expression operator, given the operands that are present. Nothing if SQL does
// not have the operator, or an operand may be of a type for which it would differ or MongoDB would
// fail.
std::optional<Scalar> apply_operator(std::string_view name, const std::vector<Scalar>& operands);

}  // namespace shale::translator
