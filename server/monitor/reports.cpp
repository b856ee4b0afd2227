#include "server/monitor/reports.hpp"

#include "config/declarations.hpp"
#include "document/text.hpp"
#include "server/client.hpp"
#include "server/command.hpp"
#include "server/log.hpp"
#include "server/reply.hpp"
#include "server/services.hpp"

namespace shale::server {
namespace {

using std::chrono::duration_cast;

constexpr size_t max_shown_argument_bytes = 1024;

// In the order of Phase.
constexpr std::string_view phase_names[] = {"idle",    "queued",   "running",
                                            "blocked", "awaiting", "replying"};

constexpr std::pair<std::string_view, std::string_view> op_names[] = {
    {"find", "query"},    {"getMore", "getmore"}, {"insert", "insert"},
    {"update", "update"}, {"delete", "remove"},
};

std::string_view op_name(const Command& command) {
  for (const auto& [name, op] : op_names) {
    if (name == command.name) return op;
  }
  return "command";
}

std::string namespace_of(const Command& command, std::string_view database, DocView body) {
  const ValueView collection = command.name == "getMore" ? body["collection"] : body.front().value;
  return presentable(
      fmt::format("{}.{}", database, collection.is_string() ? collection.as_string() : "$cmd"));
}

Value application_name(DocView metadata) {
  const ValueView application = metadata["application"];
  const ValueView name = application.is_object() ? application.as_document()["name"] : ValueView();
  return name.is_string() ? Value(presentable(name.as_string())) : Value();
}

Document shown_command(DocView body) {
  constexpr size_t most_fields = 64;
  DocBuilder shown;
  size_t fields = 0;
  for (const auto [key, value] : body) {
    if (++fields > most_fields) break;
    if (key == "pwd" || key == "payload" || key == "speculativeAuthenticate") {
      shown.add(key, config::hidden);
    } else if (key.size() + value.bytes().size() > max_shown_argument_bytes) {
      shown.add(presentable(key), Document{{"$truncated", presentable(document::describe(value))}});
    } else {
      shown.add(key, value);
    }
  }
  return shown.finish();
}

void add_command(const Operation& operation, DocBuilder& entry) {
  const auto age = Request::Clock::now() - operation.received;
  entry.add("opid", operation.id)
      .add("secs_running", int64_t{duration_cast<std::chrono::seconds>(age).count()})
      .add("microsecs_running", int64_t{duration_cast<std::chrono::microseconds>(age).count()})
      .add("op", op_name(*operation.command))
      .add("ns", namespace_of(*operation.command, operation.database, operation.body))
      .add("command", shown_command(operation.body))
      .add("waitingForLock", operation.phase == Phase::blocked);
  if (operation.is_killed) entry.add("killPending", true);
}

Document describe_operation(const Operation& operation, std::string_view host) {
  DocBuilder entry;
  entry.add("type", "op")
      .add("host", host)
      .add("desc", fmt::format("conn{}", operation.connection))
      .add("connectionId", operation.connection)
      .add("client", operation.address)
      .add("appName", application_name(operation.metadata))
      .add("active", operation.command != nullptr)
      .add("phase", phase_names[static_cast<size_t>(operation.phase)]);
  if (!operation.metadata.empty()) entry.add("clientMetadata", operation.metadata);
  if (operation.user) {
    entry.add("effectiveUsers", Value::array({operation.user->name.to_document("user")}));
  }
  if (operation.command != nullptr) add_command(operation, entry);
  return entry.finish();
}

// On one line. Values are parameters, but a few statements can take none: a role's password is a
// literal.
std::string without_literals(std::string_view statement) {
  std::string text;
  char open_quote = 0;
  for (const char letter : statement) {
    const bool is_space = open_quote == 0 && (letter == ' ' || letter == '\n');
    if (is_space) {
      if (!text.empty() && text.back() != ' ') text += ' ';
      continue;
    }
    const bool was_in_literal = open_quote == '\'';
    if (letter == open_quote) {
      open_quote = 0;
    } else if (open_quote == 0 && (letter == '\'' || letter == '"')) {
      open_quote = letter;
    }
    if (!was_in_literal) text += letter;
    if (was_in_literal && open_quote == 0) text += "?'";
  }
  return text;
}

}  // namespace

std::vector<Document> current_operations(Services& services, ValueView asker,
                                         OperationChoice choice) {
  std::vector<Document> entries;
  for (const Operation& operation : services.operations.list(choice.idle_connections)) {
    if (choice.all_users || !services.access.is_enforced() ||
        (operation.user && operation.user->id.identical(asker))) {
      entries.push_back(describe_operation(operation, services.advertised));
    }
  }
  return entries;
}

void log_slow_command(const Request& request, DocView reply, std::chrono::microseconds duration,
                      const storage::Traffic& traffic) {
  const auto millis = [](auto time) {
    return int64_t{duration_cast<std::chrono::milliseconds>(time).count()};
  };
  ArrayBuilder statements;
  for (const std::string& text : storage::thread_statements.texts()) {
    statements.add(presentable(without_literals(text)));
  }
  const Client& client = request.client();
  log_event("slow command",
            Document{{"command", request.command().name},
                     {"ns", namespace_of(request.command(), request.database(), request.body())},
                     {"durationMillis", millis(duration)},
                     {"postgresMillis", millis(traffic.time)},
                     {"roundTrips", traffic.round_trips},
                     {"replyBytes", static_cast<int64_t>(reply.size())},
                     {"errCode", reply["code"]},
                     {"connectionId", client.id},
                     {"remote", client.address},
                     {"appName", application_name(client.metadata)},
                     {"user", client.user ? presentable(client.user->name.display()) : Value()},
                     {"sql", statements.finish()}});
}

}  // namespace shale::server
