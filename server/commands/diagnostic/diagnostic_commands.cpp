// Commands that describe the program, its machine and its process.

#include <openssl/crypto.h>
#include <unistd.h>

#include "query/javascript/settings.hpp"
#include "query/timestamps.hpp"
#include "server/commands/families.hpp"
#include "server/log.hpp"
#include "server/monitor/host.hpp"
#include "server/monitor/status.hpp"
#include "server/services.hpp"
#include "server/version.hpp"

namespace shale::server {
namespace {

constexpr int address_bits = sizeof(void*) * 8;

std::string mongodb_version() {
  return fmt::format("{}.{}.0", mongodb_major, mongodb_minor);
}

void build_info(Request& request, DocBuilder& reply) {
  request.options({});
  reply.add("version", mongodb_version())
      .add("gitVersion", fmt::format("shale-{}", shale_version()))
      .add("modules", Value::array({}))
      .add("javascriptEngine", query::javascript::is_available() ? "quickjs" : "none")
      .add("versionArray", Value::array({mongodb_major, mongodb_minor, 0, 0}))
      .add("openssl", Document{{"running", OpenSSL_version(OPENSSL_VERSION)}})
      .add("bits", address_bits)
      .add("debug", false)
      .add("maxBsonObjectSize", static_cast<int32_t>(document::max_document_bytes))
      .add("storageEngines", Value::array({"postgresql"}))
      .add("shale", Document{{"version", shale_version()}});
}

void host_info(Request& request, DocBuilder& reply) {
  request.options({});
  add_host_info(reply);
}

void add_server_status(Request& request, DocView sections, DocBuilder& reply) {
  reply.add("host", host_name())
      .add("version", mongodb_version())
      .add("process", "shale")
      .add("pid", int64_t{getpid()})
      .add("localTime", query::current_date());
  add_status(request.services(), sections, reply);
}

void server_status(Request& request, DocBuilder& reply) {
  add_server_status(request, request.body(), reply);
}

// MongoDB returns the latest of the samples that it takes each second. This one is taken now.
void get_diagnostic_data(Request& request, DocBuilder& reply) {
  request.options({});
  const Value start = query::current_date();
  reply.open("data").add("start", start).open("serverStatus").add("start", start);
  add_server_status(request, {}, reply);
  reply.add("ok", 1.0).add("end", query::current_date()).close();
  if (!request.services().settings.replica_set.empty()) {
    reply.open("replSetGetStatus").add("start", query::current_date());
    find_command("replSetGetStatus")->run(request, reply);
    reply.add("ok", 1.0).add("end", query::current_date()).close();
  }
  reply.add("end", query::current_date()).close();
}

void get_log(Request& request, DocBuilder& reply) {
  request.options({});
  const std::string_view name = request.argument(Type::string).as_string();
  if (name == "*") {
    reply.add("names", Value::array({"global", "startupWarnings"}));
    return;
  }
  if (name != "global" && name != "startupWarnings") {
    fail(code::operation_failed, "No log named '{}'", name);
  }
  const LogLines log = name == "global" ? recent_log() : startup_warnings();
  reply.add("totalLinesWritten", Value::narrowest(log.written));
  reply.add("log", document::to_array(log.lines));
}

void list_commands(Request& /*request*/, DocBuilder& reply) {
  reply.open("commands");
  for (const Command* command : all_commands()) {
    const bool stable = command->has(trait::stable_api);
    reply.add(command->name,
              Document{{"help", command->help},
                       {"requiresAuth", command->needs != needs::nothing},
                       {"secondaryOk", !command->has(trait::write_concern)},
                       {"adminOnly", command->has(trait::admin_only)},
                       {"apiVersions", stable ? Value::array({"1"}) : Value::array({})},
                       {"deprecatedApiVersions", Value::array({})}});
  }
  reply.close();
}

constexpr Command diagnostic_rows[] = {
    {.name = "buildInfo",
     .run = build_info,
     .needs = needs::nothing,
     .traits = trait::immediate,
     .alias = "buildinfo",
     .help = "Returns Shale's version and that of the MongoDB it follows"},
    {.name = "getDiagnosticData",
     .run = get_diagnostic_data,
     .needs = needs::on_cluster<Action::server_status, Action::repl_set_get_status>,
     .traits = trait::immediate | trait::admin_only,
     .help = "Returns serverStatus and replSetGetStatus in one reply"},
    {.name = "getLog",
     .run = get_log,
     .needs = needs::on_cluster<Action::get_log>,
     .traits = trait::immediate | trait::admin_only,
     .help = "Returns the latest lines of the log"},
    {.name = "hostInfo",
     .run = host_info,
     .needs = needs::on_cluster<Action::host_info>,
     .help = "Describes the machine"},
    {.name = "listCommands",
     .run = list_commands,
     .needs = needs::nothing,
     .traits = trait::immediate,
     .help = "Lists the commands"},
    {.name = "serverStatus",
     .run = server_status,
     .needs = needs::on_cluster<Action::server_status>,
     .traits = trait::immediate,
     .help = "Describes the running process"},
};

}  // namespace

Family diagnostic_commands() {
  return diagnostic_rows;
}

}  // namespace shale::server
