#pragma once

// MongoDB's order and its filters, on Scalars. Strings compare as bytes.

#include <functional>

#include "query/match/filter.hpp"
#include "translator/pipeline/values/scalar.hpp"

namespace shale::translator {

// An expression's comparison, in the total order across types. `relation` is SQL's operator.
Predicate compare(const Scalar& left, const Sql& relation, const Scalar& right);

// Terms for ORDER BY, in which null ties with missing. Empty if it is always one of those.
Sql sort_terms(const Scalar& value, bool descending);

// Nothing if the value at the path is no Scalar.
using ScalarReader = std::function<std::optional<Scalar>(const query::Path&)>;
// The filter on documents that have Scalars at its paths. It is not exact if they do not.
Predicate match_scalars(const query::Condition& filter, const ScalarReader& read);

}  // namespace shale::translator
