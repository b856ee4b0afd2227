#include "server/commands/write/commands.hpp"
#include "server/commands/write/statement.hpp"

namespace shale::server {
namespace {

constexpr auto update_options =
    join_options(batch_options, {{"updates", Type::array}, {"let", Type::object}, uuid_option});

constexpr auto updates_options =
    join_options(update_statement_options, {{.name = "q", .types = Type::object, .required = true},
                                            {.name = "u", .required = true},
                                            {"c", Type::object}});

std::vector<Statement> parse_statements(const Request& request, const Options& command) {
  std::vector<Statement> statements;
  for (const DocView spec : batch_of(request, "updates")) {
    const Options options("update.updates", spec, updates_options);
    Statement& statement = statements.emplace_back(update_statement(options, "q", options["u"]));
    statement.multi = options.flag("multi");
    statement.change.constants = options["c"];
    statement.change.keep_empty_timestamps = command.flag("bypassEmptyTsReplacement");
  }
  return statements;
}

}  // namespace

void run_update(Request& request, DocBuilder& reply) {
  const Options options = request.options(update_options);
  WriteTarget target(request, request.target(), options["collectionUUID"]);
  const std::vector<StatementResult> results = run_statements(
      request, target, parse_statements(request, options), write_options(request, options));

  int64_t matched = 0;
  int64_t modified = 0;
  ArrayBuilder upserted;
  for (size_t i = 0; i < results.size(); ++i) {
    matched += results[i].matched;
    modified += results[i].modified;
    if (results[i].upserted_id.is_missing()) continue;
    ++matched;
    upserted.add(Document{{"index", static_cast<int32_t>(i)}, {"_id", results[i].upserted_id}});
  }
  reply.add("n", Value::narrowest(matched));
  add_write_errors(reply, errors_of(results));
  if (upserted.count() != 0) reply.add("upserted", upserted.finish());
  reply.add("nModified", Value::narrowest(modified));
}

void explain_update(Request& request, Verbosity verbosity, DocBuilder& reply) {
  const Options options = request.options(update_options);
  WriteTarget target(request, request.target(), options["collectionUUID"]);
  explain_statements(request, target, parse_statements(request, options), verbosity, reply);
}

}  // namespace shale::server
