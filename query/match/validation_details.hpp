#pragma once

#include "query/match/filter.hpp"

namespace shale::query {

// The `errInfo` of a DocumentValidationFailure: {failingDocumentId, details}, where the details
// name each clause of the validator that the document breaks. The document must not match.
Document validation_details(const Filter& validator, DocView document);

}  // namespace shale::query
