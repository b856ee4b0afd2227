#pragma once

#include <functional>

#include "server/commands/read/explain.hpp"

namespace shale::server {

// Explains a statement that groups the selection's documents or shortlists some, and runs it if
// told to. Nothing if there is no such statement.
using ExplainGrouping = std::function<std::optional<storage::Explanation>(bool run)>;

// The plan of that statement, or else of the selection alone.
QueryPlan grouped_plan(storage::Collection& collection, const query::Selection& selection,
                       Verbosity verbosity, const ExplainGrouping& explain);

}  // namespace shale::server
