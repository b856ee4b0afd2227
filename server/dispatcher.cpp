#include "server/dispatcher.hpp"

#include <spdlog/spdlog.h>

#include "document/number.hpp"
#include "document/validate.hpp"
#include "query/javascript/script_ban.hpp"
#include "query/timestamps.hpp"
#include "server/client.hpp"
#include "server/names.hpp"
#include "server/replica_set.hpp"
#include "server/reply.hpp"
#include "server/services.hpp"
#include "server/sessions/labels.hpp"
#include "server/sessions/logical_session.hpp"
#include "server/sessions/snapshot_read.hpp"
#include "server/shared_defaults.hpp"
#include "server/standby_limit.hpp"
#include "storage/store.hpp"
#include "storage/write/write_gate.hpp"

namespace shale::server {
namespace {

// Each rerun follows a change to the collection's options, so only a storm of them gets this far.
constexpr int most_stale_runs = 100;
constexpr std::chrono::milliseconds outage_poll_period{100};

void authorize(const Request& request) {
  AccessControl& access = request.services().access;
  access.update_login(request.client());
  if (!access.is_enforced()) return;
  const Command& command = request.command();
  request.client().required = {};
  if (command.needs != needs::nothing) needs::login(request);
  const query::javascript::ScriptBan ban;
  command.needs(request);
}

// Messages have been checked against the highest limit already.
void check_nesting(const protocol::Payload& payload, int limit) {
  if (limit >= document::max_depth) return;
  const auto check = [&](DocView document) {
    if (document::nesting_depth(document) <= limit) return;
    fail(code::overflow, "BSONObj exceeds maximum nested object depth: {}", limit);
  };
  check(payload.body);
  for (const protocol::Sequence& sequence : payload.sequences) {
    for (const DocView document : sequence.documents) check(document);
  }
}

bool has_write_errors(DocView reply) {
  return reply.contains("writeErrors") || document::is_truthy(reply["nErrors"]);
}

void announce_write(const Request& request) {
  Announcements& writes = request.services().writes;
  if (writes.has_subscribers() && request.argument().is_string()) {
    writes.announce(fmt::format("{}.{}", request.database(), request.argument().as_string()));
  }
}

// The longer a lock has been held, the less likely it is to be free soon.
Request::Clock::time_point next_try(const Request& request) {
  constexpr Request::Clock::duration longest_pause = std::chrono::milliseconds(500);
  const auto now = Request::Clock::now();
  const auto pause = std::min((now - request.received()) / 10, longest_pause);
  return std::min(now + pause, request.op()->interrupt->deadline());
}

DocBuilder run_on_fresh_catalog(Request& request) {
  for (int runs = 0; runs < most_stale_runs; ++runs) {
    try {
      DocBuilder reply;
      const auto run = [&] { request.command().run(request, reply = DocBuilder()); };
      const auto& retryable = request.op()->retryable;
      retryable ? retryable->run(*request.op(), run) : run();
      return reply;
    } catch (const storage::StaleCollection&) {
      request.op()->interrupt->check();
    } catch (const storage::Blocked&) {
      request.run_again(nullptr, next_try(request));
      return {};
    }
  }
  fail(code::write_conflict, "the collection's options keep changing; try again");
}

}  // namespace

Call::Call(Services& services, Client& client, const protocol::Incoming& message)
    : services_(services), outage_(std::chrono::seconds(services.settings.outage_wait_seconds)) {
  if (!is_standalone(services)) operation_time_ = query::next_timestamp();
  try {
    admit(client, protocol::parse_payload(message), message.envelope.wants_reply);
  } catch (...) {
    fail_with_current_exception();
    if (request_) account(false);
  }
}

void Call::admit(Client& client, protocol::Payload payload, bool wants_reply) {
  check_nesting(payload, services_.settings.max_nesting);
  const std::string_view name = payload.body.front().key;
  const Command* command = find_command(name);
  if (command == nullptr) fail_unknown_command(name);
  check_database_name(payload.database);
  if (command->has(trait::admin_only) && payload.database != "admin") {
    fail(code::unauthorized, "{} may only be run against the admin database.", command->name);
  }

  const Request& request = request_.emplace(services_, client, *command, std::move(payload));
  authorize(request);
  arguments_ = parse_generic_arguments(request);
  apply_defaults(request, arguments_);
  if (!arguments_.session.empty()) services_.recent_sessions.note(request, arguments_.session);
  request.op()->durable = arguments_.durable;
  // A getMore's maxTimeMS is how long it awaits data, and its cursor has the deadline.
  if (arguments_.max_time.count() > 0 && command->name != "getMore") {
    request.op()->interrupt->set_deadline(request.received() + arguments_.max_time);
  }
  // Cutting a write short for nobody's sake would leave it half done.
  changes_data_ = changes_data(*command, request.body());
  const bool is_disposable = arguments_.in_transaction || !changes_data_;
  listed_.emplace(*client.activity, request, wants_reply && is_disposable);
  check_not_closing(request, arguments_);
  stream_hold_ = services_.opening_streams.hold_for(request);
}

std::optional<Request::Wait> Call::run() {
  Activity& activity = *request_->client().activity;
  activity.set_phase(Phase::running);
  if (awaiting_since_) awaited_ += Request::Clock::now() - *std::exchange(awaiting_since_, {});
  std::optional<Request::Wait> wait;
  try {
    wait = run_or_await_postgres();
  } catch (...) {
    fail_with_current_exception();
  }
  traffic_.add(storage::thread_traffic);
  services_.traffic.add(std::exchange(storage::thread_traffic, {}));
  if (wait) {
    const bool is_tailing = wait->wake_up && !ticket_;
    if (is_tailing) awaiting_since_ = Request::Clock::now();
    activity.set_phase(is_tailing ? Phase::awaiting : Phase::blocked);
  } else {
    ticket_.reset();
    stream_hold_.reset();
    activity.set_phase(Phase::replying);
    account(work_class() != WorkClass::immediate);
  }
  storage::thread_statements.clear();
  return wait;
}

void Call::account(bool may_wait) {
  const auto duration = std::chrono::duration_cast<std::chrono::microseconds>(
      Request::Clock::now() - request_->received() - awaited_);
  const Finished finished{*request_, *reply_, !has_failed_, duration, traffic_};
  services_.counters.count(finished);
  services_.profiler.observe(finished, may_wait);
  // The profiler's statements are no part of the next command.
  storage::thread_traffic = {};
}

// Whether a command waits depends only on the error that it has met and on what it has done. The
// health check merely spares a command that already waits from tries that would fail, and the last
// try is made whatever it says.
std::optional<Request::Wait> Call::run_or_await_postgres() {
  storage::OperationContext& op = *request_->op();
  const auto later = [&] {
    return Request::Wait{
        nullptr, std::min(Request::Clock::now() + outage_poll_period, op.interrupt->deadline())};
  };
  if (outage_.is_waiting()) {
    op.interrupt->check();
    if (!services_.health.is_up()) return later();
  }
  const bool is_get_more = request_->command().name == "getMore" && !arguments_.in_transaction;
  std::optional<storage::OutageWait::InPlace> reading_cursor;
  try {
    // An error while a cursor is read closes it. So a getMore waits here if it can, without its
    // worker, and in place if the outage begins later.
    if (is_get_more) {
      if (outage_.has_time_left()) storage::require_connection(services_.store);
      reading_cursor.emplace(outage_);
    }
    std::optional<Request::Wait> wait = run_unless_locked();
    outage_.reset();
    return wait;
  } catch (const Error& error) {
    if (error.code() != code::host_unreachable) throw;
    may_have_written_ |= op.may_have_written() || storage::is_commit_unknown(error);
    if (reading_cursor || !can_start_over()) throw;
    // Only this error has the label that tells of a write that may have applied.
    if (may_have_written_ && op.interrupt->is_due()) throw;
    op.interrupt->check();
    // A getMore goes on to its cursor at last, whose own error says whether a driver may resume.
    if (!outage_.allows_retry(error) && !is_get_more) throw;
  }
  op.transaction = nullptr;
  op.restartable = true;
  op.commits = storage::OperationContext::Commits::none;
  return later();
}

bool Call::can_start_over() const {
  // A transaction is lost with its connection, and only its first command can start it anew.
  if (arguments_.in_transaction && !request_->command().has(trait::ends_transaction)) {
    return arguments_.starts_transaction;
  }
  // A retryable write finds out what it has applied, just as when its driver sends it again.
  if (request_->op()->retryable) return true;
  return !may_have_written_;
}

std::optional<Request::Wait> Call::run_unless_locked() {
  storage::WriteGate::Pass pass;
  if (changes_data_ && request_->command().name != "abortTransaction") {
    const bool may_hold_locks = arguments_.in_transaction && !arguments_.starts_transaction;
    if (may_hold_locks || !services_.opening_streams.delays(*request_)) {
      pass = services_.store.write_gate().try_pass();
    }
    if (!pass) {
      ticket_.reset();  // transactions that only read can use it meanwhile
      request_->op()->interrupt->check();
      return Request::Wait{nullptr, next_try(*request_)};
    }
  }
  if (arguments_.snapshot_time) return run_at_snapshot();
  return arguments_.transaction_number ? run_in_session() : run_handler();
}

// The transaction ends here, on the worker, unless a cursor has come to share the operation.
std::optional<Request::Wait> Call::run_at_snapshot() {
  const Request& request = *request_;
  if (!try_join_snapshot(request, *arguments_.snapshot_time)) {
    return Request::Wait{nullptr, next_try(request)};
  }
  storage::OperationContext& op = *request.op();
  operation_time_ = snapshot_time_of(op);
  try {
    if (std::optional<Request::Wait> wait = run_handler()) return wait;
  } catch (const Error& error) {
    op.transaction = nullptr;
    if (error.code() != code::write_conflict) throw;
    fail(code::snapshot_unavailable,
         "the collection has been dropped, renamed or rebuilt since the snapshot was taken");
  }
  const ValueView cursor = (*reply_)["cursor"];
  if (!cursor.is_object() || !document::is_truthy(cursor.as_document()["id"])) {
    op.transaction = nullptr;
  }
  return std::nullopt;
}

std::optional<Request::Wait> Call::run_in_session() {
  const Request& request = *request_;
  const auto session = services_.sessions.of(request);
  if (!session->try_begin_turn(request)) {
    request.op()->interrupt->check();
    return Request::Wait{nullptr, next_try(request)};
  }
  std::optional<Request::Wait> wait;
  try {
    if (session->join(request, arguments_, ticket_)) {
      wait = run_handler();
    } else {
      wait = Request::Wait{ticket_ ? ticket_->wake_up() : nullptr, next_try(request)};
    }
  } catch (const Error& error) {
    if (error.code() == code::host_unreachable && arguments_.starts_transaction)
      session->undo_start();
    session->end_turn(false);
    throw;
  } catch (...) {
    session->end_turn(false);
    throw;
  }
  session->end_turn(wait || !has_write_errors(*reply_));
  return wait;
}

WorkClass Call::work_class() const {
  const Command& command = request_->command();
  if (command.has(trait::immediate)) return WorkClass::immediate;
  if (arguments_.in_transaction) return WorkClass::transactions;
  return command.has(trait::write_concern) && !command.has(trait::read_concern) ? WorkClass::writes
                                                                                : WorkClass::reads;
}

std::optional<Request::Wait> Call::run_handler() {
  Request& request = *request_;
  if (changes_data_) check_not_blocked(request);
  // A command that has waited has done nothing yet, so its time may move up.
  if (!operation_time_.is_missing() && request.op()->restartable && !arguments_.snapshot_time) {
    operation_time_ = query::next_timestamp();
  }
  std::optional<query::javascript::ScriptBan> ban;
  if (request.command().has(trait::immediate)) ban.emplace();
  const StandbyLimit standby_limit(request, arguments_);
  DocBuilder reply = run_on_fresh_catalog(request);
  if (auto wait = request.take_wait()) return wait;
  standby_limit.add_error(reply);

  if (request.command().has(trait::write_concern)) announce_write(request);
  if (changes_data_) reply.add("writeConcernError", arguments_.write_concern_error);
  add_cluster_time(services_, operation_time_, reply.add("ok", 1.0));
  if (reply.size() > protocol::max_command_bytes) {
    fail(code::bson_object_too_large, "the reply's size is {}, over the limit of {}", reply.size(),
         protocol::max_command_bytes);
  }
  reply_ = reply.finish();
  return std::nullopt;
}

void Call::fail_with_current_exception() {
  const std::string_view name = request_ ? request_->command().name : "a command";
  has_failed_ = true;
  bool is_untouched = false;
  try {
    throw;
  } catch (const Error& error) {
    // Messages quote users' values, so only the code is logged.
    spdlog::debug("{} failed with code {}", name, error.code().number);
    ++services_.counters.user_errors;
    reply_ = error_reply(error);
    is_untouched = error.code() == code::shutdown_in_progress ||
                   (error.code() == code::host_unreachable && !may_have_written_);
  } catch (const std::bad_alloc&) {
    spdlog::error("{} ran out of memory", name);
    reply_ = error_reply(Error(code::exceeded_memory_limit, "the server is out of memory"));
  } catch (const std::exception& error) {
    ++services_.counters.internal_errors;
    spdlog::error("{} failed unexpectedly: {}", name, error.what());
    reply_ = error_reply(Error(code::internal_error, error.what()));
  }
  if (reply_->size() > protocol::max_command_bytes) {
    // The details may hold whole documents.
    const DocView oversized = *reply_;
    reply_ = Document{{"ok", 0.0},
                      {"errmsg", oversized["errmsg"]},
                      {"code", oversized["code"]},
                      {"codeName", oversized["codeName"]}};
  }
  DocBuilder reply;
  reply.add_all(*reply_);
  if (request_)
    reply.add("errorLabels", error_labels({(*reply_)["code"].as_int32()}, is_untouched));
  add_cluster_time(services_, operation_time_, reply);
  reply_ = reply.finish();
}

// Missing if there are none.
Value Call::error_labels(ErrorCode error, bool is_untouched) const {
  const Command& command = request_->command();
  ArrayBuilder labels;
  if (const auto label = error_label(command, arguments_, error); !label.empty()) labels.add(label);
  if (is_outage(error) && !arguments_.in_transaction && changes_data(command, request_->body())) {
    labels.add(is_untouched ? no_writes_label : unknown_outcome_label);
  }
  return labels.count() > 0 ? labels.finish() : Value();
}

}  // namespace shale::server
