#include "query/metadata.hpp"
#include "query/projection/projection.hpp"
#include "server/commands/write/commands.hpp"
#include "server/commands/write/statement.hpp"

namespace shale::server {
namespace {

constexpr Option find_and_modify_options[] = {
    {"query", Type::object},
    {"sort", Type::object},
    {"fields", Type::object},
    {"update"},
    {"arrayFilters", Type::array},
    {"remove", lenient_flag},
    {"upsert", lenient_flag},
    {"new", lenient_flag},
    {"collation", Type::object},
    hint_option,
    {"let", Type::object},
    {"bypassDocumentValidation", lenient_flag},
    {"bypassEmptyTsReplacement", Type::boolean},
    {"stmtId", TypeSet::numbers()},
};

Statement parse_removal(const Options& options) {
  const auto refuse_if = [](bool given, std::string_view name) {
    if (given) fail(code::failed_to_parse, "Cannot specify both {} and remove=true", name);
  };
  refuse_if(options.has("update"), "an update");
  refuse_if(options.flag("upsert"), "upsert=true");
  refuse_if(options.flag("new"), "new=true");
  refuse_if(options.has("arrayFilters"), "arrayFilters");
  Statement statement = delete_statement(options, "query");
  statement.sort = options.document("sort");
  return statement;
}

Statement parse_statement(const Options& options) {
  if (options.flag("remove")) return parse_removal(options);
  if (!options.has("update")) {
    fail(code::failed_to_parse, "Either an update or remove=true must be specified");
  }
  Statement statement = update_statement(options, "query", options["update"]);
  statement.change.keep_empty_timestamps = options.flag("bypassEmptyTsReplacement");
  return statement;
}

Document last_error_object(const Statement& statement, const storage::ModificationResult& result) {
  DocBuilder summary;
  summary.add("n", result.before || result.upserted ? 1 : 0);
  if (!statement.is_delete()) summary.add("updatedExisting", result.matched != 0);
  if (result.upserted) summary.add("upserted", (*result.after)["_id"]);
  return summary.finish();
}

bool has_entry(const query::Projection& projection, query::ProjectionEntry::Action action) {
  return std::any_of(projection.entries().begin(), projection.entries().end(),
                     [&](const query::ProjectionEntry& entry) { return entry.action == action; });
}

// Projects the document that is to be returned before it is written, so that a projection that
// fails changes nothing. An upsert's document has yet to get its _id, and is projected afterwards.
void check_projection_first(storage::Modification& modification,
                            const query::Projection& projection, bool returns_new) {
  using Action = query::ProjectionEntry::Action;
  const bool positional = has_entry(projection, Action::positional);
  if (positional && returns_new) {
    fail(code::bad_value, "cannot use a positional projection and return the new document");
  }
  if (!positional && !has_entry(projection, Action::compute)) return;
  if (!modification.update) {
    modification.check = [projection](DocView before) { projection.apply(Document(before)); };
    return;
  }
  modification.update = [update = std::move(modification.update), projection,
                         returns_new](DocView before) {
    Document after = update(before);
    projection.apply(returns_new ? after : Document(before));
    return after;
  };
}

}  // namespace

void run_find_and_modify(Request& request, DocBuilder& reply) {
  const Options options = request.options(find_and_modify_options);
  WriteTarget target(request, request.target(), ValueView());
  const Statement statement = parse_statement(options);
  storage::Modification modification = prepare(request, target, statement);
  const query::Selection& selection = modification.selection;
  const auto projection =
      query::Projection::for_find(options.document("fields"), selection.filter, selection.context);
  const bool returns_new = options.flag("new");
  check_projection_first(modification, projection, returns_new);

  const auto results = target.collection.modify(
      {&modification, 1}, {.bypass_validation = options.flag("bypassDocumentValidation")});
  const storage::ModificationResult& result = results.front();
  if (result.error) throw *result.error;

  std::optional<Document> document = returns_new ? result.after : result.before;
  if (result.before && selection.filter.metadata() != 0) {
    const Document matched = query::annotated(*result.before, selection);
    document =
        query::without_metadata(projection.apply(query::with_metadata_of(matched, *document)));
  } else if (document) {
    document = projection.apply(*document);
  }
  reply.add("lastErrorObject", last_error_object(statement, result));
  reply.add("value", document ? Value(*document) : Value::null());
}

void explain_find_and_modify(Request& request, Verbosity verbosity, DocBuilder& reply) {
  const Statement statement = parse_statement(request.options(find_and_modify_options));
  WriteTarget target(request, request.target(), ValueView());
  explain_statements(request, target, {&statement, 1}, verbosity, reply);
}

}  // namespace shale::server
