#include "server/commands/read/view_query.hpp"

#include "server/commands/aggregate/run_pipeline.hpp"

namespace shale::server {

ViewQuery::ViewQuery(Namespace view, const SelectionOptions& options)
    : view_(std::move(view)),
      collation_(options.collation),
      hint_(parse_hint(options.hint)),
      allow_disk_use_(options.allow_disk_use) {
  then("$match", options.filter);
}

ViewQuery& ViewQuery::then(std::string_view stage, const Value& argument) {
  if (argument.is_missing() || (argument.is_object() && argument.as_document().empty())) {
    return *this;
  }
  stages_.push_back({{stage, argument}});
  return *this;
}

query::StreamPtr ViewQuery::open(Request& request) const {
  return open_pipeline(request, view_, to_array(stages_).as_document(),
                       {.collation = collation_, .hint = hint_, .allow_disk_use = allow_disk_use_});
}

void ViewQuery::explain(Request& request, Verbosity verbosity, DocBuilder& reply) const {
  explain_pipeline(request, view_, to_array(stages_).as_document(),
                   {.collation = collation_, .hint = hint_, .allow_disk_use = allow_disk_use_},
                   verbosity, reply);
}

}  // namespace shale::server
