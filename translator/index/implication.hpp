#pragma once

#include "query/index/index_spec.hpp"
#include "translator/index/bounds.hpp"

namespace shale::translator {

// Whether every document that meets the conditions, under `collator`, is sure to match the index's
// partial filter. {a: {$gt: 5}} implies {a: {$gt: 0}} and {a: {$exists: true}}.
bool implies_partial_filter(Conjunction conditions, const query::Collator* collator,
                            const query::IndexSpec& index);

}  // namespace shale::translator
