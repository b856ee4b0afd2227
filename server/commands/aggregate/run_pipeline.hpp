#pragma once

// A pipeline on a collection, a view or a database: for aggregate, and for other reads of a view.

#include "query/stream.hpp"
#include "server/command.hpp"

namespace shale::server {

struct PipelineOptions {
  // The command's option, which may be missing.
  ValueView collation;
  // As parse_hint() returns it.
  ValueView hint;
  bool allow_disk_use = true;
};

// The bits of query::within that hold for a request's pipeline.
unsigned place_of(const Request& request);
// Refuses a result that no client could read, which stages may make.
void check_result(DocView document);

// `name` has no collection for {aggregate: 1}. An $out or a $merge has run when this returns.
query::StreamPtr open_pipeline(Request& request, const Namespace& name, DocView stages,
                               const PipelineOptions& options);

// Adds queryPlanner for the part that storage answers, and `stages` if any others follow it.
void explain_pipeline(Request& request, const Namespace& name, DocView stages,
                      const PipelineOptions& options, Verbosity verbosity, DocBuilder& reply);

}  // namespace shale::server
