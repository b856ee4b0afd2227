#pragma once

#include <memory>
#include <optional>

#include "protocol/envelope.hpp"
#include "server/generic_arguments.hpp"
#include "server/monitor/operations.hpp"
#include "server/network/worker_slots.hpp"
#include "server/opening_streams.hpp"
#include "server/request.hpp"
#include "server/sessions/transaction_queue.hpp"
#include "storage/metrics/traffic.hpp"
#include "storage/transaction/outage.hpp"

namespace shale::server {

// One message's way to its reply. It knows nothing of sockets or threads, and throws nothing: every
// failure becomes the reply.
//
//   Call call(services, client, message);
//   while (!call.is_answered()) {
//     if (const auto wait = call.run()) sleep(*wait);
//   }
class Call {
 public:
  // Finds the command, and checks the user's privileges and the generic arguments.
  Call(Services& services, Client& client, const protocol::Incoming& message);

  bool is_answered() const { return reply_.has_value(); }
  WorkClass work_class() const;
  // Runs the handler. Either the call is then answered, or this says what to wait for.
  std::optional<Request::Wait> run();

  const Document& reply() const { return *reply_; }

 private:
  void admit(Client& client, protocol::Payload payload, bool wants_reply);
  std::optional<Request::Wait> run_or_await_postgres();
  bool can_start_over() const;
  std::optional<Request::Wait> run_unless_locked();
  std::optional<Request::Wait> run_in_session();
  std::optional<Request::Wait> run_at_snapshot();
  std::optional<Request::Wait> run_handler();
  void fail_with_current_exception();
  Value error_labels(ErrorCode error, bool is_untouched) const;
  void account(bool may_wait);

  Services& services_;
  // From before the command does anything, so that a change stream started there sees all of it.
  Value operation_time_;
  std::optional<Request> request_;
  GenericArguments arguments_;
  std::optional<Activity::Entry> listed_;
  std::unique_ptr<TransactionQueue::Ticket> ticket_;
  OpeningStreams::Hold stream_hold_;
  std::optional<Document> reply_;
  bool changes_data_ = false;
  bool has_failed_ = false;
  storage::OutageWait outage_;
  // Whether any run of it that met an outage may have committed something.
  bool may_have_written_ = false;
  storage::Traffic traffic_;
  // A tailing cursor's waits for documents are no part of a command's duration.
  std::optional<Request::Clock::time_point> awaiting_since_;
  Request::Clock::duration awaited_{};
};

}  // namespace shale::server
