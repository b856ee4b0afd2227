#pragma once

#include <chrono>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "document/options.hpp"
#include "document/vocabulary.hpp"
#include "protocol/message.hpp"
#include "query/context.hpp"
#include "query/namespace.hpp"
#include "storage/catalog/collection_info.hpp"
#include "storage/transaction/operation_context.hpp"

namespace shale::server {

using document::lenient_flag;
using document::Option;
using document::Options;
using query::Namespace;

struct Client;
struct Command;
struct Services;
class WakeUp;

// One command from one client, as its handler sees it. Views into the body and the sequences live
// as long as the request; a stream that a cursor keeps must own what it reads (see keep()).
class Request {
 public:
  using Clock = std::chrono::steady_clock;

  struct Wait {
    std::shared_ptr<WakeUp> wake_up;
    Clock::time_point until;
  };

  Request(Services& services, Client& client, const Command& command, protocol::Payload payload);

  const Command& command() const { return *command_; }
  // A valid database name.
  const std::string& database() const { return payload_.database; }
  // The first field is the command's name. Generic arguments ($db, lsid...) are still in it.
  const Document& body() const { return payload_.body; }
  // The value of the first field.
  ValueView argument() const { return body().front().value; }
  // The same, but throws MongoDB's errors if it is null or of none of these types.
  ValueView argument(TypeSet types) const;
  // Owns a part of the body or of a sequence, without copying it.
  Document keep(DocView part) const { return Document::share(part, body().owner()); }

  // Checks the body against `declared`, which need not list the command's own name nor the generic
  // arguments. A field that may come as a sequence is declared as an array that is not required.
  Options options(std::span<const Option> declared) const;
  // The documents of the OP_MSG sequence or else of the body's array with this name. Throws
  // MongoDB's errors if there is neither, or if an element is no document.
  std::span<const DocView> documents(std::string_view name) const;

  // The collection that the first field names. Throws InvalidNamespace.
  Namespace target() const;

  // Has the command's deadline, durability and transaction.
  const storage::OperationContextPtr& op() const { return op_; }
  // What filters, updates and pipelines are parsed under. `collation` is the option, maybe missing
  // or empty, in which case the collection's holds (`collection` may be null). Variables come from
  // the body's `let`; they and NOW are the same in all contexts of one request.
  query::ContextPtr context(ValueView collation, const storage::CollectionInfo* collection,
                            bool allow_disk_use = true);

  // The command in `body`, under this one's client and context: for explain and applyOps. It is
  // in this one's database unless another, valid name is given. Throws CommandNotFound.
  Request nested(DocView body, const std::string& database = {}) const;

  // Asks to be run again from the start once `wake_up` (which may be null) fires or `until` has
  // come, holding no thread meanwhile. The handler then returns, and its reply is dropped.
  void run_again(std::shared_ptr<WakeUp> wake_up, Clock::time_point until);
  // For the dispatcher: what run_again() asked for, once.
  std::optional<Wait> take_wait() { return std::exchange(wait_, std::nullopt); }
  // When the request arrived, however often it has been run.
  Clock::time_point received() const { return received_; }

  // In server/services.hpp: settings, cursors and the rest of what all clients share.
  Services& services() const { return *services_; }
  // In server/client.hpp: the connection's state.
  Client& client() const { return *client_; }

 private:
  Services* services_;
  Client* client_;
  const Command* command_;
  // Mutable because documents() turns the body's arrays into sequences as they are asked for.
  mutable protocol::Payload payload_;
  storage::OperationContextPtr op_;
  Clock::time_point received_ = Clock::now();
  std::optional<Document> variables_;
  std::optional<Wait> wait_;
};

// Whether any command may carry this field: $db, lsid, maxTimeMS, writeConcern, comment...
bool is_generic_argument(std::string_view key);

}  // namespace shale::server
