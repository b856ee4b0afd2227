#pragma once

#include "query/match/filter.hpp"
#include "translator/predicate.hpp"

namespace shale::translator {

// The filter as a predicate on the rows of `scope`: the root for whole documents, or another node
// when the filter's paths start in its objects. The predicate points into the layout.
//
//   {"author.name": "F. Herbert", year: {$lt: 1970}}
//   EXISTS (SELECT FROM shop.book_author t1 WHERE t1.did = t0.did AND t1.name_s = $1)
//     AND (t0.year_i < $2 OR t0.year_d < $3)
Predicate translate_filter(const Layout& layout, const Node& scope, const query::Condition& filter,
                           const query::Collator* collator);

}  // namespace shale::translator
