#include "server/commands/read/grouped_plan.hpp"

#include <chrono>

namespace shale::server {

QueryPlan grouped_plan(storage::Collection& collection, const query::Selection& selection,
                       Verbosity verbosity, const ExplainGrouping& explain) {
  using Clock = std::chrono::steady_clock;
  const Clock::time_point start = Clock::now();
  std::optional<storage::Explanation> explanation = explain(verbosity != Verbosity::query_planner);
  if (!explanation) return {collection, selection, verbosity};
  const bool is_shortlist = explanation->recheck;
  const Clock::duration time = Clock::now() - start - explanation->measuring_time;
  QueryPlan plan(collection.name(), selection, std::move(*explanation), verbosity,
                 time / std::chrono::milliseconds(1));
  plan.add_stage(is_shortlist ? "SHORTLIST" : "GROUP", {}, {}, plan.returned().as_integer());
  return plan;
}

}  // namespace shale::server
