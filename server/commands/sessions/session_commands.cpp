// The commands on logical sessions and their transactions.

#include <set>

#include "server/access/checks.hpp"
#include "server/access/directory.hpp"
#include "server/commands/families.hpp"
#include "server/cursors/open_cursor.hpp"
#include "server/services.hpp"
#include "server/sessions/logical_session.hpp"

namespace shale::server {
namespace {

constexpr ErrorCode command_failed{125, "CommandFailed"};

// The dispatcher has given this command the session's turn.
std::shared_ptr<LogicalSession> session_in_transaction(const Request& request) {
  static constexpr Option declared[] = {{"recoveryToken", Type::object}};
  request.options(declared);
  if (!request.body()["autocommit"].is(Type::boolean)) {
    fail(command_failed, "{} must be run within a transaction", request.command().name);
  }
  return request.services().sessions.of(request);
}

void commit_transaction(Request& request, DocBuilder& /*reply*/) {
  session_in_transaction(request)->commit(request);
}

void abort_transaction(Request& request, DocBuilder& /*reply*/) {
  session_in_transaction(request)->abort();
}

// A session needs no more than its id until it uses a transaction number.
void start_session(Request& /*request*/, DocBuilder& reply) {
  reply.add("id", Document{{"id", Value::new_uuid()}});
  reply.add("timeoutMinutes", static_cast<int32_t>(session_timeout.count()));
}

DocView listed(const Request& request) {
  const std::string_view name = request.command().name;
  request.options({});
  if (request.argument().is_nullish()) {
    fail(code::idl_failed_to_parse, "BSON field '{0}.{0}' is missing but a required field", name);
  }
  document::require_type(name, name, request.argument(), Type::array);
  return request.argument().as_document();
}

std::set<std::string_view> listed_sessions(const Request& request) {
  std::set<std::string_view> ids;
  for (const Element session : listed(request)) ids.insert(parse_session_id(session.value));
  return ids;
}

// Nothing expires with a session but the memory of its numbers, and their outcomes are stored.
void refresh_sessions(Request& request, DocBuilder& /*reply*/) {
  listed_sessions(request);
}

void kill_own_sessions(const Request& request, bool all_if_none) {
  const std::set<std::string_view> ids = listed_sessions(request);
  const CursorOwner asker = CursorOwner::of(request);
  request.services().sessions.kill_if(
      request.services(), [&](std::string_view user, std::string_view id) {
        return user == asker.user && (ids.contains(id) || (all_if_none && ids.empty()));
      });
}

void end_sessions(Request& request, DocBuilder& /*reply*/) {
  kill_own_sessions(request, false);
}

void kill_sessions(Request& request, DocBuilder& /*reply*/) {
  kill_own_sessions(request, true);
}

// The ids of those of the listed users who exist.
std::set<std::string, std::less<>> user_ids(const Request& request, DocView users) {
  static constexpr Option fields[] = {{.name = "user", .types = Type::string, .required = true},
                                      {.name = "db", .types = Type::string, .required = true}};
  const auto directory = request.services().access.directory();
  std::set<std::string, std::less<>> ids;
  for (const auto [index, entry] : users) {
    document::require_type(request.command().name, index, entry, Type::object);
    const Options name("user", entry.as_document(), fields);
    const UserRecord* user =
        directory->find_user({std::string(name.string("db")), std::string(name.string("user"))});
    if (user != nullptr) ids.emplace(user->id.bytes());
  }
  return ids;
}

void kill_all_sessions(Request& request, DocBuilder& /*reply*/) {
  const DocView users = listed(request);
  const auto ids = user_ids(request, users);
  request.services().sessions.kill_if(
      request.services(),
      [&](std::string_view user, std::string_view) { return users.empty() || ids.contains(user); });
}

void kill_all_sessions_by_pattern(Request& request, DocBuilder& /*reply*/) {
  static constexpr Option fields[] = {{"lsid", Type::object}};
  bool all = listed(request).empty();
  std::set<std::string_view> ids;
  for (const auto [index, entry] : listed(request)) {
    document::require_type(request.command().name, index, entry, Type::object);
    const ValueView session = Options("pattern", entry.as_document(), fields)["lsid"];
    all |= session.is_missing();
    if (!session.is_missing()) ids.insert(parse_session_id(session));
  }
  request.services().sessions.kill_if(
      request.services(),
      [&](std::string_view, std::string_view id) { return all || ids.contains(id); });
}

constexpr Traits ending = trait::admin_only | trait::write_concern | trait::in_transaction |
                          trait::ends_transaction | trait::stable_api;

constexpr Command rows[] = {
    {.name = "abortTransaction",
     .run = abort_transaction,
     .needs = needs::login,
     .traits = ending,
     .help = "Undoes the session's transaction"},
    {.name = "commitTransaction",
     .run = commit_transaction,
     .needs = needs::login,
     .traits = ending,
     .help = "Commits the session's transaction"},
    {.name = "endSessions",
     .run = end_sessions,
     .needs = needs::login,
     .traits = trait::stable_api,
     .help = "Ends logical sessions, with their transactions and cursors"},
    {.name = "killAllSessions",
     .run = kill_all_sessions,
     .needs = needs::on_cluster<Action::kill_any_session>,
     .help = "Aborts the transactions and cursors of some users' sessions, or of all"},
    {.name = "killAllSessionsByPattern",
     .run = kill_all_sessions_by_pattern,
     .needs = needs::on_cluster<Action::kill_any_session>,
     .help = "Aborts the transactions and cursors of any user's sessions"},
    {.name = "killSessions",
     .run = kill_sessions,
     .needs = needs::login,
     .help = "Aborts the transactions and cursors of the user's own sessions"},
    {.name = "refreshSessions",
     .run = refresh_sessions,
     .needs = needs::login,
     .traits = trait::stable_api,
     .help = "Checks session ids, which stay valid without refreshing"},
    {.name = "startSession",
     .run = start_session,
     .needs = needs::login,
     .help = "Returns a new session id"},
};

}  // namespace

Family session_commands() {
  return rows;
}

}  // namespace shale::server
