#include "server/monitor/counters.hpp"

#include "document/number.hpp"
#include "server/command.hpp"

namespace shale::server {
namespace {

struct Classification {
  std::string_view command;
  OpKind kind;
  LatencyKind latency;
  std::string_view batch = {};
};

constexpr Classification classifications[] = {
    {"insert", OpKind::insert, LatencyKind::writes, "documents"},
    {"update", OpKind::update, LatencyKind::writes, "updates"},
    {"delete", OpKind::remove, LatencyKind::writes, "deletes"},
    {"bulkWrite", OpKind::command, LatencyKind::writes, "ops"},
    {"findAndModify", OpKind::command, LatencyKind::writes},
    {"find", OpKind::query, LatencyKind::reads},
    {"getMore", OpKind::get_more, LatencyKind::reads},
    {"aggregate", OpKind::command, LatencyKind::reads},
    {"count", OpKind::command, LatencyKind::reads},
    {"distinct", OpKind::command, LatencyKind::reads},
    {"commitTransaction", OpKind::command, LatencyKind::transactions},
    {"abortTransaction", OpKind::command, LatencyKind::transactions},
};

// Those whose time counts for the collection that they name.
constexpr std::string_view on_collections[] = {
    "aggregate",     "collMod", "collStats",   "compact",     "count",  "create",
    "createIndexes", "delete",  "distinct",    "dropIndexes", "find",   "findAndModify",
    "getMore",       "insert",  "listIndexes", "reIndex",     "update", "validate"};

constexpr size_t longest_name = 255;

int64_t count_in(DocView reply, std::string_view field) {
  return document::exact_int64(reply[field]).value_or(0);
}

// Each operation of a bulkWrite starts with the name of its kind.
OpKind kind_of(DocView operation) {
  if (operation.contains("insert")) return OpKind::insert;
  return operation.contains("update") ? OpKind::update : OpKind::remove;
}

}  // namespace

Written Written::by(const Finished& command) {
  const std::string_view name = command.request.command().name;
  const DocView reply = command.reply;
  if (!command.succeeded) return {};
  if (name == "insert") return {.inserted = count_in(reply, "n")};
  if (name == "update") return {.updated = count_in(reply, "nModified")};
  if (name == "delete") return {.deleted = count_in(reply, "n")};
  if (name == "bulkWrite") {
    return {count_in(reply, "nInserted"), count_in(reply, "nModified"),
            count_in(reply, "nDeleted")};
  }
  if (name != "findAndModify") return {};
  const DocView outcome = reply["lastErrorObject"].as_document();
  const ValueView has_updated = outcome["updatedExisting"];
  if (has_updated.is_missing()) return {.deleted = count_in(outcome, "n")};
  return {.updated = has_updated.as_bool() ? 1 : 0};
}

Counters::Counters() {
  for (const Command* command : all_commands()) commands_.try_emplace(command);
  for (const auto& [name, kind, latency, batch] : classifications) {
    Row& row = commands_.at(find_command(name));
    row.kind = kind;
    row.latency = latency;
    row.batch = batch;
  }
  for (const std::string_view name : on_collections) {
    commands_.at(find_command(name)).names_collection = true;
  }
}

void Counters::count(const Finished& command) {
  Row& row = commands_.at(&command.request.command());
  ++row.total;
  if (!command.succeeded) ++row.failed;
  latencies[static_cast<size_t>(row.latency)].add(command.duration.count());
  count_operations(command.request, row, command.succeeded);
  if (!command.succeeded) return;
  count_on_collection(command, row);
  if (row.latency != LatencyKind::writes) return;
  const Written written = Written::by(command);
  if (written.inserted > 0) documents_inserted += written.inserted;
  if (written.updated > 0) documents_updated += written.updated;
  if (written.deleted > 0) documents_deleted += written.deleted;
}

// Only a handler's success shows that the name is valid.
void Counters::count_on_collection(const Finished& command, const Row& row) {
  const Request& request = command.request;
  const std::string_view name = request.command().name;
  const ValueView target =
      row.kind == OpKind::get_more ? request.body()["collection"] : request.argument();
  if (name == "dropDatabase") return collections.forget({request.database(), ""});
  if (!target.is_string()) return;
  const std::string_view text = target.as_string();
  if (row.names_collection) {
    // Reads succeed also under names that no collection can have.
    if (text.size() > longest_name || text.starts_with("$cmd")) return;
    collections.add({request.database(), text}, row.kind, row.latency, command.duration.count());
  } else if (name == "drop") {
    collections.forget({request.database(), text});
  } else if (name == "renameCollection") {
    const size_t dot = text.find('.');
    collections.forget({text.substr(0, dot), text.substr(dot + 1)});
  }
}

// Only a handler's success shows that the batch is well-formed.
void Counters::count_operations(const Request& request, const Row& row, bool succeeded) {
  const auto counter = [&](OpKind kind) -> Counter& {
    return operations[static_cast<size_t>(kind)];
  };
  if (row.batch.empty() || !succeeded) {
    ++counter(row.kind);
  } else if (row.kind != OpKind::command) {
    counter(row.kind) += std::ssize(request.documents(row.batch));
  } else {
    for (const DocView operation : request.documents(row.batch)) ++counter(kind_of(operation));
  }
}

}  // namespace shale::server
