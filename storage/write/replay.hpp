#pragma once

// What a retryable write stores of each statement, and what a later try makes of that.
// See storage/transaction/outcomes.hpp.
//
// An insert's outcome is empty. That of an update or a delete is {upserted, kind, before, after}.
// Only findAndModify keeps `before`, and formats before 3 did not store `kind`.
//
// A client may give one txnNumber to different commands. A statement that finds the outcome of
// another kind of statement in its place gets an error, and is not applied.

#include "storage/write/statements.hpp"

namespace shale::storage {

// `keeps_documents` is as for RetryableWrite.
Document outcome_of(const Modification& statement, const ModificationResult& result,
                    bool keeps_documents);

// The result of a statement that an earlier try applied, or else that error.
ModificationResult replayed_result(const Modification& statement, const Document& outcome,
                                   bool keeps_documents);
// Throws that error unless the outcome is an insert's.
void check_replayed_insert(DocView outcome);

}  // namespace shale::storage
