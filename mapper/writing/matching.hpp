#pragma once

// Which row each element of an array stands for.

#include "mapper/writing/array_order.hpp"
#include "mapper/writing/intent.hpp"

namespace shale::mapper {

// For each wanted element, the position of its stored row, or `none` if it is new. Elements match
// by their identity. That is not enough if the key is the hidden number. Then the operators tell,
// or else the elements' contents, or else their positions if none has moved. Throws if it is still
// a guess, and a wrong one would lose what the elements do not show.
std::vector<int> match_elements(const WriteModel& model, const Siblings& rows,
                                const Intent& intent);

}  // namespace shale::mapper
