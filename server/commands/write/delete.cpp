#include "document/number.hpp"
#include "document/text.hpp"
#include "server/commands/write/commands.hpp"
#include "server/commands/write/statement.hpp"

namespace shale::server {
namespace {

constexpr auto delete_options =
    join_options(batch_options, {{"deletes", Type::array}, {"let", Type::object}, uuid_option});

constexpr auto deletes_options = join_options(
    delete_statement_options,
    {{.name = "q", .types = Type::object, .required = true}, {.name = "limit", .required = true}});

// As in MongoDB, a limit that is no number reads as 0.
bool deletes_all(ValueView limit) {
  const double count = limit.is_number() ? document::to_double(limit) : 0;
  if (count != 0 && count != 1) {
    fail(code::failed_to_parse, "The limit field in delete objects must be 0 or 1. Got {}",
         document::describe(limit));
  }
  return count == 0;
}

std::vector<Statement> parse_statements(const Request& request) {
  std::vector<Statement> statements;
  for (const DocView spec : batch_of(request, "deletes")) {
    const Options options("delete.deletes", spec, deletes_options);
    statements.emplace_back(delete_statement(options, "q")).multi = deletes_all(options["limit"]);
  }
  return statements;
}

}  // namespace

void run_delete(Request& request, DocBuilder& reply) {
  const Options options = request.options(delete_options);
  WriteTarget target(request, request.target(), options["collectionUUID"]);
  const std::vector<StatementResult> results =
      run_statements(request, target, parse_statements(request), write_options(request, options));

  int64_t deleted = 0;
  for (const StatementResult& result : results) deleted += result.modified;
  reply.add("n", Value::narrowest(deleted));
  add_write_errors(reply, errors_of(results));
}

void explain_delete(Request& request, Verbosity verbosity, DocBuilder& reply) {
  const Options options = request.options(delete_options);
  WriteTarget target(request, request.target(), options["collectionUUID"]);
  explain_statements(request, target, parse_statements(request), verbosity, reply);
}

}  // namespace shale::server
