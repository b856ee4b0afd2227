#include "server/dispatcher.hpp"

#include <spdlog/spdlog.h>

#include "document/number.hpp"
#include "query/timestamps.hpp"
#include "server/client.hpp"
#include "server/names.hpp"
#include "server/replica_set.hpp"
#include "server/reply.hpp"
#include "server/services.hpp"
#include "server/sessions/labels.hpp"
#include "server/sessions/logical_session.hpp"

namespace shale::server {
namespace {

// Each rerun follows a change to the collection's options, so only a storm of them gets this far.
constexpr int most_stale_runs = 100;

void authorize(const Request& request) {
  AccessControl& access = request.services().access;
  access.update_login(request.client());
  if (!access.is_enforced()) return;
  const Command& command = request.command();
  request.client().required = {};
  if (command.needs != needs::nothing) needs::login(request);
  command.needs(request);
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
  return std::min(now + pause, request.session()->interrupt->deadline());
}

DocBuilder run_on_fresh_catalog(Request& request) {
  for (int runs = 0; runs < most_stale_runs; ++runs) {
    try {
      DocBuilder reply;
      const auto run = [&] { request.command().run(request, reply = DocBuilder()); };
      const auto& retryable = request.session()->retryable;
      retryable ? retryable->run(*request.session(), run) : run();
      return reply;
    } catch (const storage::StaleCollection&) {
      request.session()->interrupt->check();
    } catch (const storage::Blocked&) {
      request.run_again(nullptr, next_try(request));
      return {};
    }
  }
  fail(code::write_conflict, "the collection's options keep changing; try again");
}

}  // namespace

Call::Call(Services& services, Client& client, const protocol::Incoming& message)
    : services_(services) {
  if (!services.settings.replica_set.empty()) operation_time_ = query::next_timestamp();
  try {
    admit(client, protocol::parse_payload(message));
  } catch (...) {
    fail_with_current_exception();
  }
}

void Call::admit(Client& client, protocol::Payload payload) {
  const std::string_view name = payload.body.front().key;
  const Command* command = find_command(name);
  if (command == nullptr) fail(code::command_not_found, "no such command: '{}'", name);
  check_database_name(payload.database);
  if (command->has(trait::admin_only) && payload.database != "admin") {
    fail(code::unauthorized, "{} may only be run against the admin database.", command->name);
  }

  const Request& request = request_.emplace(services_, client, *command, std::move(payload));
  authorize(request);
  arguments_ = parse_generic_arguments(request);
  request.session()->durable = arguments_.durable;
  if (arguments_.max_time.count() > 0) {
    request.session()->interrupt->set_deadline(request.received() + arguments_.max_time);
  }
}

std::optional<Request::Wait> Call::run() {
  std::optional<Request::Wait> wait;
  try {
    wait = arguments_.transaction_number ? run_in_session() : run_handler();
  } catch (...) {
    fail_with_current_exception();
  }
  services_.traffic.add(std::exchange(storage::thread_traffic, {}));
  return wait;
}

std::optional<Request::Wait> Call::run_in_session() {
  const Request& request = *request_;
  const auto session = services_.sessions.of(request);
  if (!session->try_begin_turn(request)) {
    request.session()->interrupt->check();
    return Request::Wait{nullptr, next_try(request)};
  }
  std::optional<Request::Wait> wait;
  try {
    session->join(request, arguments_);
    wait = run_handler();
  } catch (...) {
    session->end_turn(false);
    throw;
  }
  session->end_turn(wait || !has_write_errors(*reply_));
  return wait;
}

Lane Call::lane() const {
  const Command& command = request_->command();
  if (command.has(trait::immediate)) return Lane::immediate;
  if (arguments_.in_transaction) return Lane::transactions;
  return command.has(trait::write_concern) && !command.has(trait::read_concern) ? Lane::writes
                                                                                : Lane::reads;
}

std::optional<Request::Wait> Call::run_handler() {
  Request& request = *request_;
  const Operations::Entry running(request.services().operations, request.session()->interrupt);
  // A command that has waited has done nothing yet, so its time may move up.
  if (!operation_time_.is_missing() && request.session()->restartable) {
    operation_time_ = query::next_timestamp();
  }
  DocBuilder reply = run_on_fresh_catalog(request);
  if (auto wait = request.take_wait()) return wait;

  if (request.command().has(trait::write_concern)) announce_write(request);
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
  try {
    throw;
  } catch (const Error& error) {
    // Messages quote users' values, so only the code is logged.
    spdlog::debug("{} failed with code {}", name, error.code().number);
    reply_ = error_reply(error);
  } catch (const std::bad_alloc&) {
    spdlog::error("{} ran out of memory", name);
    reply_ = error_reply(Error(code::exceeded_memory_limit, "the server is out of memory"));
  } catch (const std::exception& error) {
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
  const ErrorCode error{(*reply_)["code"].as_int32()};
  const std::string_view label =
      request_ ? error_label(request_->command(), arguments_, error) : "";
  if (!label.empty()) reply.add("errorLabels", Value::array({label}));
  add_cluster_time(services_, operation_time_, reply);
  reply_ = reply.finish();
}

}  // namespace shale::server
