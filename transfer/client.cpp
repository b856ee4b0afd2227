#include "transfer/client.hpp"

#include <limits>

#include "document/number.hpp"
#include "transfer/libmongoc.hpp"

namespace shale::transfer {
namespace {

// libmongoc would take a part of such a password for the host's name, and look that up.
bool has_unescaped_login(std::string_view uri) {
  const size_t scheme = uri.find("://");
  if (scheme == std::string_view::npos) return false;
  const std::string_view rest = uri.substr(scheme + 3);
  const size_t last_at = rest.substr(0, rest.find('=', rest.find('?'))).rfind('@');
  return last_at != std::string_view::npos && rest.find_first_of("@/?") != last_at;
}

}  // namespace

struct Client::Handles {
  mongoc_uri_t* uri = nullptr;
  mongoc_client_t* client = nullptr;
  // A cursor can be continued only in the session that opened it.
  mongoc_client_session_t* session = nullptr;

  ~Handles() {
    mongoc_client_session_destroy(session);
    mongoc_client_destroy(client);
    mongoc_uri_destroy(uri);
  }

  std::string hosts() const {
    if (const char* service = mongoc_uri_get_srv_hostname(uri)) return service;
    std::string names;
    for (const auto* host = mongoc_uri_get_hosts(uri); host != nullptr; host = host->next) {
      if (!names.empty()) names += ',';
      names += host->host_and_port;
    }
    return names;
  }

  [[noreturn]] void raise(const bson_error_t& error) const {
    if (error.domain == MONGOC_ERROR_STREAM || error.domain == MONGOC_ERROR_SERVER_SELECTION) {
      throw ConnectionError(fmt::format("no connection to {}: {}", hosts(), error.message));
    }
    if (error.domain == MONGOC_ERROR_SERVER || error.domain == MONGOC_ERROR_WRITE_CONCERN) {
      throw Error({static_cast<int32_t>(error.code)}, error.message);
    }
    fail(code::operation_failed, "{}: {}", hosts(), error.message);
  }

  void start_session() {
    mongoc_session_opt_t* options = mongoc_session_opts_new();
    mongoc_session_opts_set_causal_consistency(options, false);
    bson_error_t error;
    session = mongoc_client_start_session(client, options, &error);
    mongoc_session_opts_destroy(options);
    if (session == nullptr) raise(error);
  }

  Document send(const std::string& database, DocView command, bool writes) {
    if (session == nullptr) start_session();
    bson_t body;
    bson_init_static(&body, reinterpret_cast<const uint8_t*>(command.bytes().data()),
                     command.size());
    bson_t options = BSON_INITIALIZER;
    bson_t reply;
    bson_error_t error;
    mongoc_client_session_append(session, &options, &error);
    const bool succeeded = writes
                               ? mongoc_client_write_command_with_opts(
                                     client, database.c_str(), &body, &options, &reply, &error)
                               : mongoc_client_command_with_opts(client, database.c_str(), &body,
                                                                 nullptr, &options, &reply, &error);
    bson_destroy(&options);
    Document result = take_reply(reply);
    if (!succeeded) raise(error);
    return result;
  }
};

Client::Client(const std::string& uri) : handles_(std::make_unique<Handles>()) {
  start_libmongoc();
  bson_error_t error;
  mongoc_uri_t* parsed = handles_->uri =
      has_unescaped_login(uri) ? nullptr : mongoc_uri_new_with_error(uri.c_str(), &error);
  if (parsed == nullptr) {
    const bool may_quote_password = uri.find('@') != std::string::npos;
    fail(code::bad_value,
         "the URI is not of the form mongodb://USER:PASSWORD@HOST:PORT/DB?OPTIONS{}",
         may_quote_password ? "; percent-encode any of :/?#@% in the user and the password"
                            : fmt::format(" ({})", error.message));
  }
  // An index build takes longer than the default of five minutes. TCP's probes find a dead peer.
  if (!mongoc_uri_has_option(parsed, MONGOC_URI_SOCKETTIMEOUTMS)) {
    mongoc_uri_set_option_as_int32(parsed, MONGOC_URI_SOCKETTIMEOUTMS,
                                   std::numeric_limits<int32_t>::max());
  }
  handles_->client = mongoc_client_new_from_uri_with_error(parsed, &error);
  if (handles_->client == nullptr) handles_->raise(error);
  mongoc_client_set_error_api(handles_->client, MONGOC_ERROR_API_VERSION_2);
  if (!mongoc_write_concern_is_acknowledged(mongoc_uri_get_write_concern(parsed))) {
    mongoc_client_set_write_concern(handles_->client, nullptr);
  }
}

Client::~Client() = default;

std::string Client::default_database() const {
  const char* name = mongoc_uri_get_database(handles_->uri);
  return name != nullptr && *name != '\0' ? name : "test";
}

std::string Client::hosts() const {
  return handles_->hosts();
}

Document Client::run(const std::string& database, DocView command) {
  return handles_->send(database, command, false);
}

Document Client::write(const std::string& database, DocView command) {
  return handles_->send(database, command, true);
}

Document Client::write_all(const std::string& database, DocView command) {
  Document reply = write(database, command);
  if (const ValueView errors = reply["writeErrors"];
      errors.is_array() && !errors.as_document().empty()) {
    const DocView first = errors.as_document().front().value.as_document();
    throw Error({static_cast<int32_t>(document::to_int64_saturated(first["code"]))},
                std::string(first["errmsg"].as_string()));
  }
  return reply;
}

}  // namespace shale::transfer
