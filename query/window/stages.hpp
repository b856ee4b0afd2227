#pragma once

// The stages that look at a document's neighbours in a sorted partition.

#include <vector>

#include "query/pipeline/stage.hpp"

namespace shale::query {

StagePtr parse_set_window_fields(ValueView spec, const StageContext& where);
StagePtr parse_densify(ValueView spec, const StageContext& where);
// $fill is a $setWindowFields for its methods, and an $addFields for its values.
std::vector<Document> expand_fill(ValueView spec, const StageContext& where);

}  // namespace shale::query
