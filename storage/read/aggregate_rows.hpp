#pragma once

#include "query/spill/spool.hpp"
#include "storage/target.hpp"
#include "translator/pipeline/aggregation.hpp"

namespace shale::storage {

// Runs the statement, and adds a document to the spool for each of its rows. False if it has met a
// value for which only memory knows the answer; the session's transaction, if any, is unharmed.
bool spool_rows(Target& target, const translator::Aggregation& aggregation, query::Spool& spool);

}  // namespace shale::storage
