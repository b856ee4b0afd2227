#pragma once

// Compares the indexes that storage/catalog/key_checks.hpp lists with their documents.

#include <string>
#include <vector>

#include "storage/maintenance/validate.hpp"

namespace shale::storage {

// Checks every unchecked index, beside readers and writers, and logs those that are outdated. One
// that is still being built is left for a later call.
void check_index_keys(OperationContext& op);

// Warns of the indexes that are known to be outdated, and checks others for a few seconds. So a
// small store has all its warnings at the start, and a large one does not start late.
void check_index_keys_at_start(StoreContext& store);

// Takes the listed indexes that a validation has found sound off the list. Returns the advice for
// the others.
std::vector<std::string> settle_key_checks(OperationContext& op, const Namespace& name,
                                           const ValidationReport& report);

}  // namespace shale::storage
