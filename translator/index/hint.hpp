#pragma once

// A selection's hint, min and max. Everything here throws MongoDB's errors.

#include "translator/index_plan.hpp"

namespace shale::translator {

constexpr ErrorCode min_not_below_max{51175};

// Whether the hint asks for a scan of the collection.
bool is_natural_hint(ValueView hint);

// The position of the index that the hint names, if it names one.
std::optional<size_t> hinted_index(ValueView hint, std::span<const IndexFacts> indexes);

// The keys between the selection's min and max, of which it has at least one. `index` is the hinted
// one, or null.
KeyRange min_max_range(const query::Selection& selection, const query::IndexSpec* index);

}  // namespace shale::translator
