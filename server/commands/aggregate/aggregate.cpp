#include "document/number.hpp"
#include "server/commands/aggregate/changes/change_cursor.hpp"
#include "server/commands/aggregate/run_pipeline.hpp"
#include "server/commands/families.hpp"
#include "server/commands/read/explain.hpp"
#include "server/commands/read/selection.hpp"
#include "server/cursors/cursor.hpp"

namespace shale::server {
namespace {

// Here null is no way to leave a flag or the cursor out, so those are declared as of any type and
// checked afterwards.
constexpr Option aggregate_options[] = {
    {.name = "pipeline", .required = true},
    {"cursor"},
    {"explain"},
    {.name = "allowDiskUse", .fallback = 1},
    {"bypassDocumentValidation", lenient_flag},
    {"collation", Type::object},
    {"let", Type::object},
    hint_option,
};

Namespace target_of(const Request& request) {
  if (!request.argument().is_number()) return request.target();
  if (document::to_double(request.argument()) != 1) {
    fail(code::bad_value,
         "Invalid command format: the 'aggregate' field must specify a collection name or 1");
  }
  return {request.database(), ""};
}

class Aggregate {
 public:
  explicit Aggregate(Request& request)
      : request_(request),
        name_(target_of(request)),
        options_(request.options(aggregate_options)),
        hint_(parse_hint(options_["hint"])) {
    require("pipeline", Type::array);
    require("cursor", Type::object);
    require("explain", Type::boolean);
    require("allowDiskUse", Type::boolean);
    batch_size_ = first_batch_size(options_["cursor"]);
  }

  void run(DocBuilder& reply) {
    if (options_.flag("explain")) return run_as_explain(reply);
    if (!options_.has("cursor")) {
      fail(code::failed_to_parse,
           "The 'cursor' option is required, except for aggregate with the explain argument");
    }
    const Namespace cursor_name{name_.database,
                                name_.collection.empty() ? "$cmd.aggregate" : name_.collection};
    const CursorOptions cursor{.name = cursor_name, .batch_size = batch_size_};
    if (is_change_stream(stages())) {
      return reply_with_change_stream(request_, name_, stages(), pipeline_options(), cursor, reply);
    }
    reply_with_cursor(request_, open_pipeline(request_, name_, stages(), pipeline_options()),
                      cursor, reply);
  }

  void explain(Verbosity verbosity, DocBuilder& reply) {
    explain_pipeline(request_, name_, stages(), pipeline_options(), verbosity, reply);
  }

 private:
  void require(std::string_view name, TypeSet types) const {
    if (options_.has(name)) document::require_type("aggregate", name, options_[name], types);
  }

  void run_as_explain(DocBuilder& reply) {
    if (request_.body()["writeConcern"].is_object()) {
      fail(code::failed_to_parse, "Aggregation explain does not support the 'writeConcern' option");
    }
    if (document::is_truthy(request_.body()["apiStrict"])) {
      fail(code::api_strict_error, "the 'explain' option of aggregate is not in API Version 1");
    }
    write_explanation(request_, Verbosity::query_planner, reply);
  }

  DocView stages() const { return options_.document("pipeline"); }
  PipelineOptions pipeline_options() const {
    return {options_["collation"], hint_, options_.flag("allowDiskUse")};
  }

  Request& request_;
  Namespace name_;
  Options options_;
  Value hint_;
  int64_t batch_size_ = 0;
};

void run_aggregate(Request& request, DocBuilder& reply) {
  Aggregate(request).run(reply);
}

void explain_aggregate(Request& request, Verbosity verbosity, DocBuilder& reply) {
  Aggregate(request).explain(verbosity, reply);
}

constexpr Command rows[] = {
    {.name = "aggregate",
     .run = run_aggregate,
     .needs = needs::aggregate,
     .traits =
         trait::read_concern | trait::write_concern | trait::in_transaction | trait::stable_api,
     .explain = explain_aggregate,
     .help = "Runs an aggregation pipeline"},
};

}  // namespace

Family aggregate_commands() {
  return rows;
}

}  // namespace shale::server
