// mapReduce runs as a pipeline that reads, then the scripts, then an $out or a $merge.

#include <algorithm>

#include "query/expression/variables.hpp"
#include "query/javascript/map_reduce.hpp"
#include "query/javascript/settings.hpp"
#include "query/pipeline/collections.hpp"
#include "server/access/checks.hpp"
#include "server/commands/aggregate/run_pipeline.hpp"
#include "server/commands/aggregate/stored_collections.hpp"
#include "server/commands/families.hpp"
#include "server/commands/map_reduce/output.hpp"
#include "server/commands/read/selection.hpp"

namespace shale::server {
namespace {

using query::javascript::Script;

constexpr Option map_reduce_options[] = {
    {.name = "map", .required = true},
    {.name = "reduce", .required = true},
    {.name = "out", .required = true},
    {"finalize"},
    {"scope"},
    {"query", Type::object},
    {"sort", Type::object},
    {"limit", TypeSet::numbers()},
    {"collation", Type::object},
    {"bypassDocumentValidation", lenient_flag},
    {"jsMode", lenient_flag},
    {"verbose", lenient_flag},
};

Options options_of(const Request& request) {
  query::javascript::require_available("mapReduce", code::command_not_supported);
  return request.options(map_reduce_options);
}

class MapReduceCommand {
 public:
  explicit MapReduceCommand(Request& request)
      : request_(request),
        options_(options_of(request)),
        name_(request.target()),
        output_(parse_map_reduce_output(options_["out"], request.database())),
        context_(make_context()),
        scripts_{script("map"), script("reduce")} {
    if (!options_["finalize"].is_nullish()) scripts_.finalize = script("finalize");
  }

  void run(DocBuilder& reply) {
    query::StreamPtr results = query::javascript::map_reduce(
        open_pipeline(request_, name_, reading_stages().as_document(), {options_["collation"]}),
        scripts_, context_);
    if (!output_) {
      reply.add("results", inline_results(*results));
      return;
    }
    const query::Pipeline writing(Value::array({writing_stage()}).as_document(), {context_, name_});
    writing.open(std::move(results), collections_of(request_))->next();
    const auto& [database, collection] = output_->name;
    reply.add("result", output_->names_database
                            ? Value(Document{{"db", database}, {"collection", collection}})
                            : Value(collection));
  }

  // Tells how the input is read, and runs no script.
  void explain(Verbosity verbosity, DocBuilder& reply) {
    explain_pipeline(request_, name_, reading_stages().as_document(), {options_["collation"]},
                     verbosity, reply);
  }

 private:
  query::ContextPtr make_context() {
    const storage::Collection collection(request_.op(), name_);
    if (is_view(request_, collection)) {
      fail(code::command_not_supported_on_view, "mapReduce on a view is not supported");
    }
    auto context = std::make_shared<query::Context>(
        *request_.context(options_["collation"], collection.info()));
    if (const ValueView scope = options_["scope"]; !scope.is_nullish()) {
      if (!scope.is_object()) fail(code::bad_value, "'scope' must be an object");
      query::set_variable(*context, query::javascript::scope_variable, scope);
    }
    return context;
  }

  Script script(std::string_view name) const {
    if (!query::javascript::source_types.contains(options_[name].type())) {
      fail(code::bad_value, "'{}' must be of string or code type", name);
    }
    return {options_[name].as_string(), context_};
  }

  Value reading_stages() const {
    ArrayBuilder stages;
    stages.add(Document{{"$match", options_.document("query")}});
    if (options_.has("sort")) stages.add(Document{{"$sort", options_["sort"]}});
    // $limit refuses zero in the way that mapReduce refuses a negative number too.
    const int64_t limit = std::max<int64_t>(options_.integer("limit"), 0);
    if (options_.has("limit")) stages.add(Document{{"$limit", limit}});
    return stages.finish();
  }

  Document writing_stage() const {
    const Document target{{"db", output_->name.database}, {"coll", output_->name.collection}};
    if (output_->mode == MapReduceOutput::Mode::replace) return {{"$out", target}};
    const bool reduces = output_->mode == MapReduceOutput::Mode::reduce;
    return {{"$merge", Document{{"into", target},
                                {"on", "_id"},
                                {"whenMatched", reduces ? reducing_stages() : Value("replace")}}}};
  }

  // What becomes of a result that the output collection already has.
  Value reducing_stages() const {
    ArrayBuilder stages;
    const auto apply = [&](std::string_view name, const Value& argument) {
      const Document call{{"body", Document{{"$literal", options_[name]}}},
                          {"args", Value::array({"$_id", argument})},
                          {"lang", "js"}};
      stages.add(Document{{"$project", Document{{"value", Document{{"$function", call}}}}}});
    };
    apply("reduce", Value::array({"$value", "$$new.value"}));
    if (scripts_.finalize) apply("finalize", "$value");
    return stages.finish();
  }

  static Value inline_results(query::Stream& results) {
    ArrayBuilder all;
    while (const std::optional<Document> result = results.next()) {
      if (all.add(*result).size() <= document::max_document_bytes) continue;
      fail(code::bson_object_too_large,
           "too much data for an inline mapReduce; write it to a collection with 'out'");
    }
    return all.finish();
  }

  Request& request_;
  Options options_;
  Namespace name_;
  std::optional<MapReduceOutput> output_;
  query::ContextPtr context_;
  query::javascript::MapReduce scripts_;
};

void map_reduce_needs(const Request& request) {
  needs::require_on_target(request, Action::find);
  const ValueView out = option_value(request.body(), "out");
  if (out.is_missing()) return;  // the handler refuses that
  const auto output = parse_map_reduce_output(out, request.database());
  if (!output) return;
  const bool replaces = output->mode == MapReduceOutput::Mode::replace;
  require(request, resource_of(output->name),
          with_bypass(request, {Action::insert, replaces ? Action::remove : Action::update}));
}

void run_map_reduce(Request& request, DocBuilder& reply) {
  MapReduceCommand(request).run(reply);
}

void explain_map_reduce(Request& request, Verbosity verbosity, DocBuilder& reply) {
  MapReduceCommand(request).explain(verbosity, reply);
}

constexpr Command map_reduce_rows[] = {
    {.name = "mapReduce",
     .run = run_map_reduce,
     .needs = map_reduce_needs,
     .traits = trait::read_concern | trait::write_concern,
     .explain = explain_map_reduce,
     .alias = "mapreduce",
     .help = "Groups documents with JavaScript functions"},
};

}  // namespace

Family map_reduce_commands() {
  return map_reduce_rows;
}

}  // namespace shale::server
