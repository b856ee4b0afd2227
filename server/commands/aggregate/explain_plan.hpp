#pragma once

#include "query/pipeline/plan.hpp"
#include "server/command.hpp"

namespace shale::server {

// Adds the sections of `explain` for the part of a pipeline that storage answers, and `stages` if
// there is more.
void explain_plan(Request& request, query::Plan plan, const query::CollectionsPtr& collections,
                  Verbosity verbosity, DocBuilder& reply);

}  // namespace shale::server
