#include <algorithm>

#include "document/number.hpp"
#include "server/commands/aggregate/changes/change_cursor.hpp"
#include "server/commands/read/commands.hpp"
#include "server/commands/read/explain.hpp"
#include "server/commands/read/find_output.hpp"
#include "server/commands/read/selection.hpp"
#include "server/commands/read/view_query.hpp"
#include "server/cursors/cursor.hpp"
#include "server/services.hpp"

namespace shale::server {
namespace {

constexpr Option find_options[] = {
    {"filter", Type::object},
    {"projection", Type::object},
    {"sort", Type::object},
    {"collation", Type::object},
    {"min", Type::object},
    {"max", Type::object},
    {"let", Type::object},
    hint_option,
    {.name = "skip", .types = TypeSet::numbers(), .min = 0},
    {.name = "limit", .types = TypeSet::numbers(), .min = 0},
    {.name = "batchSize", .types = TypeSet::numbers(), .min = 0, .fallback = default_first_batch},
    {.name = "allowDiskUse", .types = Type::boolean, .fallback = 1},
    {"singleBatch", Type::boolean},
    {"returnKey", Type::boolean},
    {"showRecordId", Type::boolean},
    {"tailable", Type::boolean},
    {"awaitData", Type::boolean},
    {"noCursorTimeout", Type::boolean},
    // These concern shards, the oplog and MongoDB's cache, and so change no result here.
    {"allowPartialResults", Type::boolean},
    {"oplogReplay", Type::boolean},
    {"readOnce", Type::boolean},
};

// Unlike in other commands, null does not stand for absence in these.
void reject_null_options(DocView body) {
  for (const auto [name, value] : body) {
    if (!value.is_null() || name == "let") continue;
    for (const Option& option : find_options) {
      if (option.name != name || option.types == TypeSet::numbers()) continue;
      require_type("find", name, value, option.types);
    }
  }
}

void check_tailing(const Options& options) {
  if (!options.flag("tailable")) {
    if (!options.flag("awaitData")) return;
    fail(code::failed_to_parse, "Cannot set 'awaitData' without also setting 'tailable'");
  }
  const DocView sort = options.document("sort");
  if (!sort.empty() && exact_int32(sort["$natural"]) != 1) {
    fail(code::bad_value, "cannot use tailable option with a sort other than {{$natural: 1}}");
  }
  if (options.flag("singleBatch")) {
    fail(code::bad_value, "cannot use tailable option with the 'singleBatch' option");
  }
}

class Find {
 public:
  explicit Find(Request& request)
      : request_(request),
        options_(request.options(find_options)),
        collection_(request.op(), read_target(request)) {
    reject_null_options(request.body());
    check_tailing(options_);
  }

  void run(DocBuilder& reply) {
    const bool tails = reads_oplog() ? options_.flag("tailable") : has_tail();
    query::StreamPtr stream = is_view(request_, collection_) && !reads_oplog()
                                  ? view_query().open(request_)
                                  : open(tails);
    reply_with_cursor(request_, std::move(stream),
                      {.name = collection_.name(),
                       .batch_size = options_.integer("batchSize"),
                       .limit = limit(),
                       .single_batch = options_.flag("singleBatch"),
                       .no_timeout = options_.flag("noCursorTimeout"),
                       .tailable = tails,
                       .await_data = tails && options_.flag("awaitData"),
                       .wake_topic = reads_oplog() ? change_topic("") : ""},
                      reply);
  }

  void explain(Verbosity verbosity, DocBuilder& reply) {
    if (is_view(request_, collection_)) return view_query().explain(request_, verbosity, reply);
    query::Selection selection = this->selection(has_tail());
    const std::string_view last_stage = output(selection).stage_name();
    QueryPlan plan(collection_, selection, verbosity);
    // MongoDB's express stage includes a simple projection.
    const bool is_express = request_.services().settings.explains_as_mongodb8() &&
                            (last_stage.empty() || last_stage == "PROJECTION_SIMPLE") &&
                            plan.show_as_express();
    if (!last_stage.empty() && !is_express) {
      plan.add_stage(last_stage, {{"transformBy", options_["projection"]}});
    }
    plan.write(reply);
  }

 private:
  bool reads_oplog() const { return is_oplog(request_.services(), collection_.name()); }

  std::optional<int64_t> limit() const {
    const int64_t limit = options_.integer("limit");
    return limit == 0 ? std::nullopt : std::optional(limit);
  }

  // As in MongoDB, a tailable cursor on a collection with no document to start from just ends.
  bool has_tail() {
    if (!options_.flag("tailable") || collection_.info() == nullptr ||
        is_view(request_, collection_)) {
      return false;
    }
    if (collection_.info()->is_time_series()) {
      fail(code::invalid_pipeline_operator, "a time series cannot have a tailable cursor");
    }
    if (!collection_.info()->is_capped()) {
      fail(code::bad_value, "tailable cursor requested on non capped collection");
    }
    query::Selection any = make_selection(request_, collection_, {});
    any.limit = 1;
    return collection_.count(std::move(any)) != 0;
  }

  SelectionOptions selection_options() const {
    return {options_.document("filter"), options_["collation"], options_["hint"],
            options_.flag("allowDiskUse")};
  }

  query::Selection selection(bool tails) {
    query::Selection selection = make_selection(request_, collection_, selection_options());
    set_sort(selection, options_.document("sort"));
    selection.skip = options_.integer("skip");
    selection.limit = limit();
    selection.min = request_.keep(options_.document("min"));
    selection.max = request_.keep(options_.document("max"));
    selection.tailable = tails;
    if (options_.flag("tailable") && selection.filter.needs_index()) {
      fail(code::bad_value, "a tailable cursor cannot use $text or $near");
    }
    return selection;
  }

  FindOutput output(query::Selection& selection) {
    return {{.projection = options_.document("projection"),
             .return_key = options_.flag("returnKey"),
             .show_record_id = options_.flag("showRecordId")},
            collection_,
            selection};
  }

  query::StreamPtr open(bool tails) {
    query::Selection selection = this->selection(tails);
    FindOutput output = this->output(selection);
    if (reads_oplog()) {
      return std::move(output).applied_to(
          read_oplog(request_.services(), request_.client().user.get(), *request_.op(), selection));
    }
    const int64_t first_batch = std::max<int64_t>(1, options_.integer("batchSize"));
    return std::move(output).applied_to(collection_.find(std::move(selection), first_batch));
  }

  ViewQuery view_query() const {
    for (const std::string_view name : {"min", "max", "returnKey", "showRecordId", "tailable"}) {
      const ValueView value = options_[name];
      if (value.is_object() ? value.as_document().empty() : !is_truthy(value)) continue;
      fail(code::invalid_pipeline_operator, "Option {} not supported in aggregation.", name);
    }
    query::Selection order{.hint = parse_hint(options_["hint"])};
    set_sort(order, options_.document("sort"));
    SelectionOptions options = selection_options();
    options.hint = order.hint;
    return ViewQuery(collection_.name(), options)
        .then("$sort", order.sort.empty() ? ValueView() : options_["sort"])
        .then("$skip", unless_zero(options_.integer("skip")))
        .then("$limit", unless_zero(options_.integer("limit")))
        .then("$project", options_["projection"]);
  }

  Request& request_;
  Options options_;
  storage::Collection collection_;
};

}  // namespace

void run_find(Request& request, DocBuilder& reply) {
  Find(request).run(reply);
}

void explain_find(Request& request, Verbosity verbosity, DocBuilder& reply) {
  Find(request).explain(verbosity, reply);
}

}  // namespace shale::server
