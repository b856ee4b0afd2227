#pragma once

// A connection to any server that speaks MongoDB's protocol. libmongoc stays behind it.

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "document/vocabulary.hpp"
#include "query/namespace.hpp"

namespace shale::transfer {

using query::Namespace;

// The server could not be reached or was lost, so a command may or may not have run.
class ConnectionError : public Error {
 public:
  explicit ConnectionError(const std::string& message) : Error(code::operation_failed, message) {}
};

// Used by one thread at a time. A command that fails throws Error with the server's code and
// message, or ConnectionError. No message holds the password.
class Client {
 public:
  // The URI carries the login and the TLS options. The first command connects.
  explicit Client(const std::string& uri);
  ~Client();

  // The database that the URI names, or "test".
  std::string default_database() const;
  // "host:port", several of them with commas.
  std::string hosts() const;

  // Runs on the primary.
  Document run(const std::string& database, DocView command);
  // The same with the URI's write concern, but always acknowledged. The caller reads `writeErrors`.
  Document write(const std::string& database, DocView command);
  // Like write(), and throws the first of the `writeErrors`.
  Document write_all(const std::string& database, DocView command);

 private:
  struct Handles;
  std::unique_ptr<Handles> handles_;
};

// The results of a find, aggregate, listCollections or listIndexes. Holds one batch at a time. The
// client must outlive it, and may run other commands meanwhile.
class Cursor {
 public:
  // The fields of `get_more`, such as batchSize, go into each getMore.
  Cursor(Client& client, std::string database, DocView command, Document get_more = {});
  Cursor(const Cursor&) = delete;
  Cursor& operator=(const Cursor&) = delete;
  ~Cursor();

  // Nothing at the end. A document keeps its whole batch in memory.
  std::optional<Document> next();

  // For a cursor that never ends: the rest of this batch, else the next one, which may be empty.
  std::vector<Document> next_batch();
  bool is_open() const { return id_ != 0; }
  // The server's last reply.
  const Document& reply() const { return reply_; }

 private:
  void receive(Document reply, std::string_view batch);
  void fetch();

  Client& client_;
  std::string database_;
  Document get_more_;
  Document reply_;
  int64_t id_ = 0;
  bool first_batch_unread_ = true;
  DocView::Iterator position_;
  DocView::Iterator end_;
};

// All the results of a command whose cursor is short.
std::vector<Document> read_all(Client& client, const std::string& database, DocView command);

}  // namespace shale::transfer
