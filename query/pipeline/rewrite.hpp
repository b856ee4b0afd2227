#pragma once

#include <vector>

#include "query/pipeline/pipeline.hpp"

namespace shale::query {

// Reorders and merges stages without changing their output, so that as much as possible comes
// first, where storage answers it. Rewriting twice is harmless.
void rewrite(std::vector<Step>& steps);

}  // namespace shale::query
