// Logging in and out.

#include <spdlog/spdlog.h>

#include "server/access/checks.hpp"
#include "server/access/crypto.hpp"
#include "server/access/scram.hpp"
#include "server/client.hpp"
#include "server/commands/families.hpp"
#include "server/services.hpp"

namespace shale::server {
namespace {

// A connection has one conversation at a time.
constexpr int32_t conversation_id = 1;
// Bounds what a client that has not logged in can make the server keep.
constexpr size_t max_payload_bytes = 16'384;

constexpr Option payload_option{
    .name = "payload", .types = {Type::binary, Type::string}, .required = true};

constexpr Option start_options[] = {
    {.name = "mechanism", .types = Type::string, .required = true},
    payload_option,
    {"autoAuthorize", lenient_flag},
    {"options", Type::object},
};

constexpr Option continue_options[] = {
    {.name = "conversationId", .types = TypeSet::numbers(), .required = true},
    {"mechanism", Type::string},
    payload_option,
};

constexpr Option authenticate_options[] = {
    {.name = "mechanism", .types = Type::string, .required = true},
    {"user", Type::string},
};

// A payload that came as a string is base64, and is answered so.
std::string read_payload(ValueView payload) {
  if (payload.bytes().size() > max_payload_bytes) fail_authentication();
  return payload.is_string() ? from_base64(payload.as_string()).value_or("")
                             : std::string(payload.as_binary().bytes);
}

void add_step(DocBuilder& reply, ValueView asked, std::string_view payload, bool done) {
  reply.add("conversationId", conversation_id).add("done", done);
  reply.add("payload", asked.is_string()
                           ? Value(to_base64(payload))
                           : Value(document::Binary{document::Binary::generic, payload}));
}

void log_in(const Request& request, const AccountName& name, ValueView id) {
  Client& client = request.client();
  if (client.user && client.user->name != name) {
    fail(code::unauthorized, "Each client connection may only be authenticated once");
  }
  request.services().access.log_in(client, name, id);
  if (!client.user) fail_authentication();
}

void sasl_start(Request& request, DocBuilder& reply) {
  const Options options = request.options(start_options);
  const ScramMechanism* mechanism = find_scram_mechanism(options.string("mechanism"));
  if (mechanism == nullptr) {
    fail(code::mechanism_unavailable,
         "Received authentication for mechanism {} which is not enabled",
         options.string("mechanism"));
  }
  const auto conversation =
      std::make_shared<ScramConversation>(*mechanism, *request.services().access.refresh(),
                                          request.database(), read_payload(options["payload"]));
  conversation->ends_with_empty_exchange =
      !is_set(options.document("options"), "skipEmptyExchange");
  request.client().conversation = conversation;
  add_step(reply, options["payload"], conversation->server_first(), false);
}

std::string verify_proof(const Client& client, ScramConversation& conversation, ValueView payload) {
  try {
    return conversation.verify(read_payload(payload));
  } catch (const Error&) {
    // The name is left out: people type passwords into that field.
    spdlog::warn("a login from {} failed", client.address);
    throw;
  }
}

void sasl_continue(Request& request, DocBuilder& reply) {
  const Options options = request.options(continue_options);
  Client& client = request.client();
  // Taken away first, so that a failed conversation cannot be tried again.
  const auto conversation = std::exchange(client.conversation, nullptr);
  if (!conversation || options.integer("conversationId") != conversation_id) {
    fail(code::protocol_error, "No SASL session state found");
  }
  const bool is_empty_exchange = conversation->is_verified();
  const std::string answer =
      is_empty_exchange ? "" : verify_proof(client, *conversation, options["payload"]);
  const bool done = is_empty_exchange || !conversation->ends_with_empty_exchange;
  if (done) {
    log_in(request, conversation->user(), conversation->user_id());
  } else {
    client.conversation = conversation;
  }
  add_step(reply, options["payload"], answer, done);
}

// By the client's TLS certificate, whose subject names a user of $external.
void authenticate(Request& request, DocBuilder& reply) {
  const Options options = request.options(authenticate_options);
  const AccountName name{"$external", request.client().certificate_subject};
  if (options.string("mechanism") != x509_mechanism || request.database() != name.database ||
      (options.has("user") && options.string("user") != name.name)) {
    fail_authentication();
  }
  const auto directory = request.services().access.refresh();
  const UserRecord* user = directory->find_user(name);
  if (user == nullptr) fail_authentication();
  log_in(request, name, user->id);
  reply.add("dbname", name.database).add("user", name.name);
}

void logout(Request& request, DocBuilder& /*reply*/) {
  request.options({});
  Client& client = request.client();
  if (client.user && client.user->name.database == request.database()) client.user = nullptr;
}

void connection_status(Request& request, DocBuilder& reply) {
  static constexpr Option declared[] = {{"showPrivileges", lenient_flag}};
  const Options options = request.options(declared);
  const auto& user = request.client().user;
  const Rights rights = user ? user->rights : Rights();
  reply.open("authInfo");
  reply.add("authenticatedUsers",
            user ? Value::array({user->name.to_document("user")}) : Value::array({}));
  reply.add("authenticatedUserRoles", role_array(rights.roles));
  if (options.flag("showPrivileges")) {
    reply.add("authenticatedUserPrivileges", rights.privileges.to_array());
  }
  reply.close().add("uuid", request.client().uuid);
}

constexpr Command login_rows[] = {
    {.name = "authenticate",
     .run = authenticate,
     .needs = needs::nothing,
     .traits = trait::stable_api,
     .help = "Logs in by the client's TLS certificate"},
    {.name = "connectionStatus",
     .run = connection_status,
     .needs = needs::nothing,
     .traits = trait::immediate,
     .help = "Returns the connection's user, roles and privileges"},
    {.name = "logout",
     .run = logout,
     .needs = needs::nothing,
     .traits = trait::immediate,
     .help = "Logs the connection's user out"},
    {.name = "saslContinue",
     .run = sasl_continue,
     .needs = needs::nothing,
     .traits = trait::immediate | trait::stable_api,
     .help = "Continues a login by password"},
    {.name = "saslStart",
     .run = sasl_start,
     .needs = needs::nothing,
     .traits = trait::stable_api,
     .help = "Starts a login by password"},
};

}  // namespace

Family login_commands() {
  return login_rows;
}

}  // namespace shale::server
