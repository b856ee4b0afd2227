// What a client asks before it does anything else. None of it waits for a worker.

#include "protocol/compression.hpp"
#include "query/timestamps.hpp"
#include "server/access/scram.hpp"
#include "server/client.hpp"
#include "server/commands/diagnostic/service_descriptor.hpp"
#include "server/commands/families.hpp"
#include "server/replica_set.hpp"
#include "server/services.hpp"
#include "server/version.hpp"

namespace shale::server {
namespace {

constexpr size_t max_metadata_bytes = 1024;

// The server keeps no choice of compressor: it answers each message the way that message came.
void add_compressors(ValueView offered, DocBuilder& reply) {
  if (!offered.is_array()) return;
  ArrayBuilder accepted;
  for (const auto [index, name] : offered.as_document()) {
    if (name.is_string() && protocol::compressor_named(name.as_string())) accepted.add(name);
  }
  if (accepted.count() > 0) reply.add("compression", accepted.finish());
}

AccountName parse_asked_user(ValueView asked) {
  document::require_type("hello", "saslSupportedMechs", asked, {Type::string, Type::object});
  if (asked.is_object()) return AccountName::parse(asked, "user", "");
  const std::string_view id = asked.as_string();
  const size_t dot = id.find('.');
  if (dot == std::string_view::npos) {
    fail(code::bad_value, "UserName must contain a '.' separated database.user pair");
  }
  return {std::string(id.substr(0, dot)), std::string(id.substr(dot + 1))};
}

// An unknown user gets the answer that most users get, so that names cannot be probed.
void add_mechanisms(const Request& request, DocBuilder& reply) {
  const ValueView asked = request.body()["saslSupportedMechs"];
  if (asked.is_missing()) return;
  const auto directory = request.services().access.directory();
  const UserRecord* user = directory->find_user(parse_asked_user(asked));
  ArrayBuilder names;
  for (const ScramMechanism& mechanism : scram_mechanisms()) {
    if (user == nullptr || user->credentials.contains(mechanism.name)) {
      names.add(mechanism.name);
    }
  }
  reply.add("saslSupportedMechs", names.finish());
}

// With no topologyVersion in the reply, drivers poll and do not expect a hello to block.
void describe_server(Request& request, std::string_view writable_key, DocBuilder& reply) {
  const bool is_writable = request.services().health.is_up();
  reply.add(writable_key, is_writable);
  Client& client = request.client();
  const ValueView metadata = request.body()["client"];
  if (metadata.is_object() && client.metadata.empty() &&
      metadata.bytes().size() <= max_metadata_bytes) {
    client.metadata = Document(metadata.as_document());
  }
  add_membership(request.services(), is_writable, reply);
  if (request.body().contains("helloOk")) reply.add("helloOk", true);
  reply.add("maxBsonObjectSize", static_cast<int32_t>(document::max_document_bytes))
      .add("maxMessageSizeBytes", request.services().settings.max_message_bytes)
      .add("maxWriteBatchSize", static_cast<int32_t>(protocol::max_write_batch))
      .add("localTime", query::current_date())
      .add("logicalSessionTimeoutMinutes", static_cast<int32_t>(session_timeout.count()))
      .add("connectionId", client.id)
      .add("minWireVersion", 0)
      .add("maxWireVersion", max_wire_version)
      .add("readOnly", false);
  if (const std::string label = service_descriptor(); !label.empty()) {
    reply.add(service_descriptor_name, label);
  }
  add_compressors(request.body()["compression"], reply);
  add_mechanisms(request, reply);
}

void hello(Request& request, DocBuilder& reply) {
  describe_server(request, "isWritablePrimary", reply);
}

void is_master(Request& request, DocBuilder& reply) {
  describe_server(request, "ismaster", reply);
}

void ping(Request& /*request*/, DocBuilder& /*reply*/) {}

void whats_my_uri(Request& request, DocBuilder& reply) {
  reply.add("you", request.client().address);
}

constexpr Command handshake_rows[] = {
    {.name = "hello",
     .run = hello,
     .needs = needs::nothing,
     .traits = trait::immediate | trait::stable_api,
     .help = "Describes the server to a driver"},
    {.name = "isMaster",
     .run = is_master,
     .needs = needs::nothing,
     .traits = trait::immediate | trait::stable_api,
     .alias = "ismaster",
     .help = "The older form of hello"},
    {.name = "ping",
     .run = ping,
     .needs = needs::nothing,
     .traits = trait::immediate | trait::stable_api,
     .help = "Shows that the server answers"},
    {.name = "whatsmyuri",
     .run = whats_my_uri,
     .needs = needs::nothing,
     .traits = trait::immediate,
     .help = "Returns the client's address"},
};

}  // namespace

Family handshake_commands() {
  return handshake_rows;
}

}  // namespace shale::server
