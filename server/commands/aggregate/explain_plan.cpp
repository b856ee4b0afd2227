#include "server/commands/aggregate/explain_plan.hpp"

#include <chrono>

#include "query/pipeline/collections.hpp"
#include "query/pipeline/grouping/group.hpp"
#include "server/commands/aggregate/derived/derived_collections.hpp"
#include "server/commands/oplog/oplog.hpp"
#include "server/commands/read/explain.hpp"
#include "server/commands/read/grouped_plan.hpp"
#include "server/services.hpp"
#include "storage/read/aggregate.hpp"

namespace shale::server {
namespace {

using query::Plan;

// Takes from the plan's rest the steps that run in SQL.
QueryPlan explain_storage(Request& request, Plan& plan, Verbosity verbosity) {
  if (is_derived(plan.name) || is_oplog(request.services(), plan.name)) {
    fail(code::illegal_operation, "{} is not stored, so there is no plan to explain",
         plan.name.full_name());
  }
  const query::Selection& selection = *plan.selection;
  storage::Collection collection(request.op(), plan.name);
  if (plan.count) return {collection, selection, verbosity, QueryPlan::Purpose::count};
  return grouped_plan(collection, selection, verbosity, [&](bool run) {
    return storage::explain_aggregate(request.op(), plan.name, selection, plan.rest, run);
  });
}

Document explain_step(const query::Step& step, query::Collections& collections) {
  const Document how = step.stage->explain(collections);
  if (how.empty()) return step.spec;
  const auto [name, spec] = step.spec.front();
  return {{name, DocBuilder().add_all(spec.as_document()).add("explain", how).finish()}};
}

// Takes a $group that directly follows the selection from the plan, and shows it as a GROUP stage.
void take_leading_group(Plan& plan, const query::CollectionsPtr& collections, Verbosity verbosity,
                        QueryPlan& explained) {
  const std::vector<query::Step>& steps = plan.rest.steps();
  if (!plan.count && (steps.empty() || steps.front().as<query::GroupStage>() == nullptr)) return;
  const size_t taken = plan.count ? 0 : 1;
  int64_t groups = 0;
  if (verbosity != Verbosity::query_planner) {
    using Clock = std::chrono::steady_clock;
    const Clock::time_point start = Clock::now();
    Plan grouping = plan;
    grouping.rest = plan.rest.slice(0, taken);
    for (const query::StreamPtr stream = grouping.open(collections); stream->next();) ++groups;
    explained.set_time((Clock::now() - start) / std::chrono::milliseconds(1));
  }
  explained.add_stage("GROUP", {}, {}, groups);
  plan.count.reset();
  plan.rest = plan.rest.slice(taken, steps.size());
}

void show_as_mongodb8(Plan& plan, const query::CollectionsPtr& collections, Verbosity verbosity,
                      QueryPlan& explained) {
  const bool is_in_sql = explained.top_stage() == "GROUP" || explained.top_stage() == "SHORTLIST";
  if (!is_in_sql && !explained.show_as_express())
    take_leading_group(plan, collections, verbosity, explained);
  if (explained.top_stage() == "GROUP") explained.nest_as_query_plan();
}

}  // namespace

void explain_plan(Request& request, Plan plan, const query::CollectionsPtr& collections,
                  Verbosity verbosity, DocBuilder& reply) {
  ArrayBuilder described;
  if (plan.selection) {
    QueryPlan explained = explain_storage(request, plan, verbosity);
    if (request.services().settings.explains_as_mongodb8()) {
      show_as_mongodb8(plan, collections, verbosity, explained);
    }
    DocBuilder sections;
    explained.write(sections);
    const Document cursor = sections.finish();
    reply.add_all(cursor);
    described.add(Document{{"$cursor", cursor}});
  }
  const query::Pipeline shown = plan.rest.keeping_metadata();
  if (plan.count) described.add(plan.count->spec);
  for (const query::Step& step : shown.steps()) described.add(explain_step(step, *collections));
  if (plan.count || !shown.steps().empty()) reply.add("stages", described.finish());
}

}  // namespace shale::server
