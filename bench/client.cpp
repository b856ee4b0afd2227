#include "bench/client.hpp"

#include "document/number.hpp"
#include "transfer/libmongoc.hpp"

namespace shale::bench {
namespace {

[[noreturn]] void raise(const bson_error_t& error) {
  throw Error({static_cast<int32_t>(error.code)}, error.message);
}

}  // namespace

struct Client::Handles {
  mongoc_client_t* client = nullptr;
  mongoc_client_session_t* session = nullptr;  // made by the first transaction
  bool in_transaction = false;

  ~Handles() {
    mongoc_client_session_destroy(session);
    mongoc_client_destroy(client);
  }
};

Client::Client(const std::string& uri, bool journalled)
    : handles_(std::make_unique<Handles>()), write_concern_{{"w", 1}, {"j", journalled}} {
  transfer::start_libmongoc();
  handles_->client = mongoc_client_new(uri.c_str());
  if (handles_->client == nullptr) fail(code::bad_value, "not a MongoDB URI: {}", uri);
  mongoc_client_set_error_api(handles_->client, MONGOC_ERROR_API_VERSION_2);
}

Client::~Client() = default;

Document Client::run(DocView command, const char* database) {
  bson_t body;
  bson_init_static(&body, reinterpret_cast<const uint8_t*>(command.bytes().data()), command.size());
  bson_t options = BSON_INITIALIZER;
  bson_t reply;
  bson_error_t error;
  if (handles_->in_transaction) mongoc_client_session_append(handles_->session, &options, &error);
  const bool succeeded = mongoc_client_command_with_opts(handles_->client, database, &body, nullptr,
                                                         &options, &reply, &error);
  bson_destroy(&options);
  Document result = transfer::take_reply(reply);
  if (!succeeded) raise(error);
  return result;
}

Document Client::write(DocView command) {
  DocBuilder body;
  body.add_all(command);
  if (!handles_->in_transaction) body.add("writeConcern", write_concern_);
  Document reply = run(body.finish());
  if (const ValueView errors = reply["writeErrors"]; errors.is_array()) {
    fail(code::operation_failed, "{}",
         errors.as_document().at(0).as_document()["errmsg"].as_string());
  }
  return reply;
}

void Client::read(DocView command, const std::function<void(DocView)>& visit) {
  Document reply = run(command);
  for (std::string_view batch = "firstBatch";; batch = "nextBatch") {
    const DocView cursor = reply["cursor"].as_document();
    for (const Element element : cursor[batch].as_document()) visit(element.value.as_document());
    if (!document::is_truthy(cursor["id"])) return;
    reply = run(Document{{"getMore", cursor["id"]}, {"collection", command.front().value}});
  }
}

void Client::in_transaction(const std::function<void()>& body) {
  bson_error_t error;
  if (handles_->session == nullptr) {
    mongoc_write_concern_t* concern = mongoc_write_concern_new();
    mongoc_write_concern_set_w(concern, 1);
    mongoc_write_concern_set_journal(concern, write_concern_["j"].as_bool());
    mongoc_client_set_write_concern(handles_->client, concern);
    mongoc_write_concern_destroy(concern);
    handles_->session = mongoc_client_start_session(handles_->client, nullptr, &error);
    if (handles_->session == nullptr) raise(error);
  }
  for (;;) {
    if (!mongoc_client_session_start_transaction(handles_->session, nullptr, &error)) raise(error);
    handles_->in_transaction = true;
    try {
      body();
      handles_->in_transaction = false;
      if (!mongoc_client_session_commit_transaction(handles_->session, nullptr, &error))
        raise(error);
      return;
    } catch (const Error& failure) {
      handles_->in_transaction = false;
      mongoc_client_session_abort_transaction(handles_->session, &error);
      if (failure.code() != code::write_conflict) throw;
    }
  }
}

uint64_t count_of(const Document& reply) {
  return document::to_int64_saturated(reply["n"]);
}

}  // namespace shale::bench
