#include "document/number.hpp"
#include "transfer/client.hpp"

namespace shale::transfer {
namespace {

// What follows the database in the cursor's namespace: "c", or "$cmd.aggregate".
std::string_view cursor_collection(DocView reply) {
  const std::string_view name = reply["cursor"].as_document()["ns"].as_string();
  return name.substr(name.find('.') + 1);
}

}  // namespace

Cursor::Cursor(Client& client, std::string database, DocView command, Document get_more)
    : client_(client), database_(std::move(database)), get_more_(std::move(get_more)) {
  receive(client_.run(database_, command), "firstBatch");
}

Cursor::~Cursor() {
  if (!is_open()) return;
  try {
    client_.run(database_, Document{{"killCursors", cursor_collection(reply_)},
                                    {"cursors", Value::array({id_})}});
  } catch (const Error&) {
    // The server's timeout closes it then.
  }
}

void Cursor::receive(Document reply, std::string_view batch) {
  reply_ = std::move(reply);
  const ValueView cursor = reply_["cursor"];
  if (!cursor.is_object() || !cursor.as_document()[batch].is_array()) {
    fail(code::operation_failed, "{} answered with no cursor", client_.hosts());
  }
  id_ = document::to_int64_saturated(cursor.as_document()["id"]);
  const DocView documents = cursor.as_document()[batch].as_document();
  position_ = documents.begin();
  end_ = documents.end();
}

void Cursor::fetch() {
  DocBuilder command;
  command.add("getMore", id_).add("collection", cursor_collection(reply_)).add_all(get_more_);
  id_ = 0;  // a getMore that fails ends the cursor
  receive(client_.run(database_, command.finish()), "nextBatch");
}

std::optional<Document> Cursor::next() {
  first_batch_unread_ = false;
  while (position_ == end_) {
    if (!is_open()) return std::nullopt;
    fetch();
  }
  return Document::share((*position_++).value.as_document(), reply_.owner());
}

std::vector<Document> Cursor::next_batch() {
  if (!std::exchange(first_batch_unread_, false) && position_ == end_ && is_open()) fetch();
  std::vector<Document> batch;
  for (; position_ != end_; ++position_) {
    batch.push_back(Document::share(position_->value.as_document(), reply_.owner()));
  }
  return batch;
}

std::vector<Document> read_all(Client& client, const std::string& database, DocView command) {
  Cursor cursor(client, database, command);
  std::vector<Document> documents;
  while (std::optional<Document> document = cursor.next()) documents.push_back(*document);
  return documents;
}

}  // namespace shale::transfer
