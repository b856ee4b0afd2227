#include "server/commands/read/explain.hpp"

#include <sys/utsname.h>

#include "server/commands/read/commands.hpp"
#include "server/commands/read/query_shape.hpp"
#include "server/services.hpp"
#include "server/version.hpp"

namespace shale::server {
namespace {

constexpr Option explain_options[] = {{"verbosity", Type::string}};

Verbosity parse_verbosity(ValueView option) {
  if (option.is_missing()) return Verbosity::all_plans_execution;
  const std::string_view name = option.as_string();
  if (name == "queryPlanner") return Verbosity::query_planner;
  if (name == "executionStats") return Verbosity::execution_stats;
  if (name == "allPlansExecution") return Verbosity::all_plans_execution;
  fail(code::bad_value,
       "Enumeration value '{}' for field 'explain.verbosity' is not a valid value.", name);
}

DocView explained_body(ValueView argument) {
  if (argument.is_nullish()) {
    fail(code::idl_failed_to_parse, "BSON field 'explain.explain' is missing but a required field");
  }
  require_type("explain", "explain", argument, Type::object);
  return argument.as_document();
}

bool has_nested_plan(DocView sections) {
  const ValueView planner = sections["queryPlanner"];
  return planner.is_object() &&
         planner.as_document()["winningPlan"].as_document().contains("queryPlan");
}

void add_server_facts(const config::Settings& settings, DocBuilder& reply) {
  utsname system{};
  uname(&system);
  reply.add("serverInfo",
            Document{{"host", std::string_view(system.nodename)},
                     {"port", std::stoi(settings.listen.substr(settings.listen.rfind(':') + 1))},
                     {"version", fmt::format("{}.{}.0", mongodb_major, mongodb_minor)},
                     {"gitVersion", fmt::format("shale-{}", shale_version())}});
  const Value memory = Value::narrowest(int64_t{settings.spill_memory_mb} << 20);
  reply.add("serverParameters", Document{{"internalQueryMaxBlockingSortMemoryUsageBytes", memory},
                                         {"internalDocumentSourceGroupMaxMemoryBytes", memory}});
}

}  // namespace

void write_explanation(Request& request, Verbosity verbosity, DocBuilder& reply) {
  DocBuilder builder;
  request.command().explain(request, verbosity, builder);
  const Document sections = builder.finish();
  reply.add("explainVersion", has_nested_plan(sections) ? "2" : "1").add_all(sections);
  reply.add("queryShapeHash", command_shape_hash(request.body()));
  reply.add("command", request.body());
  add_server_facts(request.services().settings, reply);
}

void run_explain(Request& request, DocBuilder& reply) {
  const DocView body = explained_body(request.argument());
  const Verbosity verbosity = parse_verbosity(request.options(explain_options)["verbosity"]);
  Request explained = request.nested(body);
  if (explained.command().explain == nullptr) {
    fail(code::illegal_operation, "Cannot explain cmd: {}", explained.command().name);
  }
  write_explanation(explained, verbosity, reply);
}

}  // namespace shale::server
