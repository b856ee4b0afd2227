// applyOps, with which mongorestore replays what was written during a dump. The dump may already
// have an entry's effect, or a later one's, so an entry that finds nothing to do succeeds, and a
// run that starts over ends alike. A rename would break that, and mongodump never includes one.

#include "document/fields.hpp"
#include "document/number.hpp"
#include "query/time_series/buckets.hpp"
#include "server/access/checks.hpp"
#include "server/commands/aggregate/system_views.hpp"
#include "server/commands/families.hpp"
#include "server/commands/oplog/apply_diff.hpp"
#include "server/commands/read/selection.hpp"
#include "server/commands/write/batch.hpp"
#include "server/names.hpp"
#include "storage/admin.hpp"

namespace shale::server {
namespace {

constexpr Option apply_ops_options[] = {{"bypassDocumentValidation", lenient_flag},
                                        {"applyOps", Type::array}};
constexpr Option oplog_entry_options[] = {{.name = "op", .types = Type::string, .required = true},
                                          {.name = "ns", .types = Type::string, .required = true},
                                          {.name = "o", .types = Type::object, .required = true},
                                          {"o2", Type::object},
                                          {"ui", Type::binary},
                                          {"b", Type::boolean}};

enum class EntryWrite { none, insert, update, remove };

// One entry, as a write to a document or else as a command.
struct Replay {
  Namespace name;
  EntryWrite write = EntryWrite::none;
  ValueView id;
  DocView content;
  // In the database of `name`. It is empty for a write, and for an entry without effect.
  Document command;
  // Whether it must leave alone a collection that has since taken the name.
  bool is_of_view = false;
};

[[noreturn]] void refuse_time_series(const Namespace& name) {
  fail(code::command_not_supported,
       "applyOps cannot replay changes to the buckets of the time series {}; dump it while nothing "
       "writes to it",
       query::owner_of_buckets(name).value_or(name).full_name());
}

// A replica set's keys sign its cluster times, and are of no use to another server.
bool is_signing_keys(const Namespace& name) {
  return name.database == "admin" && name.collection == "system.keys";
}

void check_replayable(const Namespace& name) {
  if (query::owner_of_buckets(name)) refuse_time_series(name);
  if (name.database == "admin" && name.collection.starts_with("system.") &&
      name.collection != "system.js" && !is_system_views(name)) {
    fail(code::command_not_supported,
         "applyOps cannot replay changes to {}; dump while no user or role changes",
         name.full_name());
  }
}

Replay replay_of_command(std::string_view ns, DocView body) {
  const auto [kind, argument] = body.front();
  Replay replay{.name = {std::string(ns.substr(0, ns.find('.'))),
                         argument.is_string() ? std::string(argument.as_string()) : ""}};
  check_database_name(replay.name.database);
  // Every database has system.views from the start.
  if (is_signing_keys(replay.name) || (kind == "create" && is_system_views(replay.name))) return {};
  check_replayable(replay.name);
  DocBuilder command;
  if (kind == "createIndexes" && !body.contains("indexes")) {
    DocBuilder index;
    add_all_except(index, body, kind);
    if (!body.contains("collation")) index.add("collation", Document{{"locale", "simple"}});
    command.add(kind, argument).add("indexes", Value::array({index.finish()}));
  } else if (kind == "create" || kind == "drop" || kind == "dropDatabase" || kind == "collMod" ||
             kind == "createIndexes" || kind == "dropIndexes") {
    add_all_except(command, body, "temp");
  } else {
    fail(code::command_not_supported, "applyOps cannot replay the command '{}'", kind);
  }
  replay.command = command.finish();
  return replay;
}

// MongoDB logs a view as a document of system.views, whose _id is the view's full name.
Replay replay_of_view(const Replay& write) {
  document::require_type("applyOps", "_id", write.id, Type::string);
  Replay replay{.name = parse_namespace(write.id.as_string()), .is_of_view = true};
  if (replay.name.database != write.name.database) {
    fail(code::bad_value, "{} cannot hold the view {}", write.name.full_name(),
         replay.name.full_name());
  }
  const std::string& view = replay.name.collection;
  if (write.write == EntryWrite::remove) {
    replay.command = Document{{"drop", view}};
    return replay;
  }
  document::require_type("applyOps", "viewOn", write.content["viewOn"], Type::string);
  DocBuilder command;
  command.add(write.write == EntryWrite::insert ? "create" : "collMod", view);
  command.add("viewOn", write.content["viewOn"]).add("pipeline", write.content["pipeline"]);
  if (write.write == EntryWrite::insert) command.add("collation", write.content["collation"]);
  replay.command = command.finish();
  return replay;
}

Replay replay_of(DocView entry) {
  const Options options("applyOps", entry, oplog_entry_options,
                        [](std::string_view) { return true; });
  const std::string_view op = options.string("op");
  if (op == "n") return {};
  if (options.flag("b")) fail(code::command_not_supported, "applyOps cannot replay an upsert");
  if (options.has("ui")) {
    fail(code::command_not_supported,
         "applyOps cannot find or create a collection by its UUID; restore without --preserveUUID");
  }
  if (op == "c") return replay_of_command(options.string("ns"), options.document("o"));
  if (op != "i" && op != "u" && op != "d") {
    fail(code::bad_value, "applyOps takes the operations i, u, d, c and n, not '{}'", op);
  }
  const EntryWrite write = op == "i"   ? EntryWrite::insert
                           : op == "u" ? EntryWrite::update
                                       : EntryWrite::remove;
  Replay replay{parse_namespace(options.string("ns")), write,
                options.document(op == "u" ? "o2" : "o")["_id"], options.document("o")};
  if (replay.id.is_missing()) fail(code::no_such_key, "an entry of applyOps has no _id");
  if (is_signing_keys(replay.name)) return {};
  check_replayable(replay.name);
  return is_system_views(replay.name) ? replay_of_view(replay) : replay;
}

std::vector<Replay> replays_of(const Request& request) {
  std::vector<Replay> replays;
  for (const DocView entry : request.documents("applyOps")) replays.push_back(replay_of(entry));
  return replays;
}

// Each entry needs what it would as a command of its own.
void apply_ops_needs(const Request& request) {
  for (const Replay& replay : replays_of(request)) {
    if (replay.write == EntryWrite::remove) {
      require(request, resource_of(replay.name), Action::remove);
    } else if (replay.write != EntryWrite::none) {
      const ActionSet actions = replay.write == EntryWrite::insert
                                    ? ActionSet{Action::insert, Action::update}
                                    : Action::update;
      require(request, resource_of(replay.name), with_bypass(request, actions));
    }
    if (!replay.command.empty()) {
      const Request inner = request.nested(replay.command, replay.name.database);
      inner.command().needs(inner);
    }
  }
}

// What the entry of an insert or an update makes of a document with this _id.
Document replayed(const Replay& replay, ValueView id, DocView old) {
  const DocView content = replay.content;
  DocBuilder document;
  const bool is_whole = content.contains("_id");
  if (is_whole) {
    document.add_all(content);
  } else if (content["diff"].is_object() && document::exact_int64(content["$v"]) == 2) {
    document.add_all(apply_diff(old, content["diff"].as_document()));
  } else {
    fail(code::failed_to_parse, "an update in applyOps is a whole document, or a diff with $v: 2");
  }
  const Document changed = document.finish();
  if (!changed["_id"].identical(is_whole ? replay.id : id)) {
    fail(code::immutable_field, "an update in applyOps cannot change the _id");
  }
  DocBuilder ordered;
  return add_all_except(ordered.add("_id", id), changed, "_id").finish();
}

void replay_write(Request& request, const Replay& replay, bool bypass_validation) {
  WriteTarget target(request, replay.name, {});
  if (target.refusal) throw Error(*target.refusal);
  const storage::CollectionInfo* info = target.collection.info();
  if (info != nullptr && info->is_time_series()) refuse_time_series(replay.name);

  const Document filter{{"_id", Document{{"$eq", replay.id}}}};
  storage::Modification change{.selection = make_selection(request, target.collection, {filter}),
                               .replaces = replay.content.contains("_id")};
  if (replay.write != EntryWrite::remove) {
    change.update = [&](DocView old) { return replayed(replay, old["_id"], old); };
  }
  if (replay.write == EntryWrite::insert)
    change.upsert = [&] { return replayed(replay, replay.id, {}); };
  for (const auto& result :
       target.collection.modify({&change, 1}, {.bypass_validation = bypass_validation})) {
    if (result.error) throw Error(*result.error);
  }
}

// False if the command has asked to be run again.
bool replay_command(Request& request, const Replay& replay) {
  const std::string_view kind = replay.command.front().key;
  if (replay.is_of_view && kind != "create") {
    const auto info = storage::find_collection(*request.op(), replay.name);
    if (!info || !info->is_view()) return true;
  }
  Request inner = request.nested(replay.command, replay.name.database);
  try {
    DocBuilder reply;
    inner.command().run(inner, reply);
  } catch (const Error& error) {
    const bool is_superseded = kind == "create" ? error.code() == code::namespace_exists
                                                : error.code() == code::namespace_not_found ||
                                                      error.code() == code::index_not_found;
    if (!is_superseded) throw;
  }
  std::optional<Request::Wait> wait = inner.take_wait();
  if (wait) request.run_again(std::move(wait->wake_up), wait->until);
  return !wait;
}

void apply_ops(Request& request, DocBuilder& reply) {
  const bool bypass_validation =
      request.options(apply_ops_options).flag("bypassDocumentValidation");
  const std::vector<Replay> replays = replays_of(request);
  ArrayBuilder results;
  for (const Replay& replay : replays) {
    if (replay.write != EntryWrite::none) replay_write(request, replay, bypass_validation);
    if (!replay.command.empty() && !replay_command(request, replay)) return;
    results.add(true);
  }
  reply.add("applied", static_cast<int32_t>(replays.size())).add("results", results.finish());
}

constexpr Command oplog_rows[] = {
    {.name = "applyOps",
     .run = apply_ops,
     .needs = apply_ops_needs,
     .traits = trait::write_concern,
     .help = "Replays entries of an oplog, as mongorestore --oplogReplay sends them"},
};

}  // namespace

Family oplog_commands() {
  return oplog_rows;
}

}  // namespace shale::server
