#include "server/concerns.hpp"

#include <algorithm>
#include <limits>
#include <optional>

#include "document/number.hpp"
#include "server/reply.hpp"

namespace shale::server {
namespace {

constexpr Option read_options[] = {
    {"level", Type::string},
    {"afterClusterTime"},
    {"atClusterTime"},
    {"provenance", Type::string},
};

constexpr Option write_options[] = {
    {"w"}, {"j", lenient_flag}, {"fsync", lenient_flag}, {"wtimeout"}, {"provenance", Type::string},
};

constexpr ErrorCode unsatisfiable_write_concern{100, "UnsatisfiableWriteConcern"};
constexpr ErrorCode unsatisfiable_commit_quorum{278, "UnsatisfiableCommitQuorum"};

constexpr int64_t most_members = 50;

void check_choice(const Options& options, std::string_view name,
                  std::initializer_list<std::string_view> choices) {
  const std::string_view value = options.string(name);
  if (options.has(name) && std::find(choices.begin(), choices.end(), value) == choices.end()) {
    fail(code::bad_value, "Enumeration value '{}' for field '{}' is not a valid value.", value,
         name);
  }
}

void check_provenance(const Options& options) {
  check_choice(options, "provenance",
               {"clientSupplied", "implicitDefault", "customDefault", "getLastErrorDefaults",
                "internalWriteDefault"});
}

// Returns whether the field is there.
bool check_cluster_time(const Options& options, std::string_view name, bool suits_level) {
  if (!options.has(name)) return false;
  document::require_type("readConcern", name, options[name], Type::timestamp);
  if (!suits_level) fail(code::invalid_options, "{} cannot be set at this readConcern level", name);
  if (options[name].as_timestamp() >> 32 == 0) {
    fail(code::invalid_options, "{} cannot be a null timestamp", name);
  }
  return true;
}

// Stages that report on this server alone, or that write, take only some levels.
bool pipeline_takes(DocView body, std::string_view level) {
  const ValueView pipeline = body["pipeline"];
  if (!pipeline.is_array()) return true;
  const DocView stages = pipeline.as_document();
  return std::none_of(stages.begin(), stages.end(), [&](const Element& stage) {
    if (!stage.value.is_object()) return false;
    const std::string_view name = stage.value.as_document().front().key;
    if (name == "$out" || name == "$merge") return level == "linearizable";
    return name == "$currentOp" || name == "$listLocalSessions" || name == "$planCacheStats";
  });
}

// The number of members that `w` asks for. A mode or a tag set counts as one.
int64_t members_asked(const Options& options) {
  const ValueView w = options["w"];
  if (w.is_missing()) return 1;
  if (w.is_number()) {
    const int64_t members = options.integer("w");
    if (document::is_nan(w) || members < 0 || members > most_members) {
      fail(code::failed_to_parse, "w has to be a non-negative number and not greater than {}",
           most_members);
    }
    return members;
  }
  if (w.is_object()) {
    const DocView tags = w.as_document();
    const auto is_count = [](const Element& tag) { return tag.value.is_number(); };
    if (tags.empty() || !std::all_of(tags.begin(), tags.end(), is_count)) {
      fail(code::failed_to_parse, "tagged write concern requires tags, each with a number");
    }
    return 1;
  }
  if (!w.is_string() && !w.is_nullish()) {
    fail(code::failed_to_parse, "w has to be a number, string, or object");
  }
  return 1;
}

bool is_unknown_mode(const Options& options) {
  const ValueView w = options["w"];
  return !w.is_missing() && !w.is_number() && !w.is_object() && options.string("w") != "majority";
}

Error unknown_mode(std::string_view name) {
  return {code::unknown_repl_write_concern,
          fmt::format("No write concern mode named '{}' found in replica set configuration", name)};
}

// Why a set of one member, which has no tags, cannot satisfy the concern.
std::optional<Error> why_unsatisfiable(const Options& options) {
  if (is_unknown_mode(options)) return unknown_mode(options.string("w"));
  if (options["w"].is_object()) {
    return Error(code::no_such_key, fmt::format("No replica set tag key {} in config",
                                                options.document("w").front().key));
  }
  if (members_asked(options) <= 1) return std::nullopt;
  return Error(unsatisfiable_write_concern, "Not enough data-bearing nodes");
}

}  // namespace

void check_transaction_read_concern(DocView concern) {
  const Options options("readConcern", concern, read_options);
  check_choice(options, "level", {"local", "available", "majority", "linearizable", "snapshot"});
  if (options.string("level") == "available" || options.string("level") == "linearizable") {
    fail(code::invalid_options,
         "The readConcern level must be 'local', 'majority' or 'snapshot' in order to run in a "
         "transaction");
  }
  check_cluster_time(options, "afterClusterTime", true);
  if (options.has("atClusterTime"))
    fail(code::snapshot_too_old, "a transaction cannot read at a past atClusterTime");
}

std::optional<uint64_t> parse_read_concern(const Command& command, DocView body,
                                           bool in_replica_set) {
  const Options options("readConcern", body["readConcern"].as_document(), read_options);
  check_choice(options, "level", {"local", "available", "majority", "linearizable", "snapshot"});
  check_provenance(options);
  const std::string_view level = options.has("level") ? options.string("level") : "local";
  const bool after = check_cluster_time(options, "afterClusterTime",
                                        level != "available" && level != "linearizable");
  const bool at = check_cluster_time(options, "atClusterTime", level == "snapshot" && !after);

  // Drivers send a snapshot session's concern with these too, where the cursor's own applies.
  const bool is_on_cursor = command.name == "getMore" || command.name == "killCursors";
  if (is_on_cursor && in_replica_set && level == "snapshot") return std::nullopt;
  if (level != "local" && !(command.has(trait::read_concern) && pipeline_takes(body, level))) {
    fail(code::invalid_options, "Command {} does not support readConcern level {}", command.name,
         level);
  }
  const bool takes_snapshot =
      command.name == "find" || command.name == "distinct" || command.name == "aggregate";
  if (level == "snapshot" && (in_replica_set || !takes_snapshot)) {
    if (!takes_snapshot || changes_data(command, body) || document::is_truthy(body["tailable"])) {
      fail(code::invalid_options,
           "outside a transaction, readConcern level snapshot is for find without tailable, "
           "distinct, and aggregate without $out and $merge");
    }
    return at ? options["atClusterTime"].as_timestamp() : 0;
  }
  if (in_replica_set) return std::nullopt;
  if (level == "linearizable" || level == "snapshot") {
    fail(code::not_a_replica_set, "node needs to be a replica set member to use readConcern: {}",
         level);
  }
  if (after) {
    fail(code::illegal_operation,
         "Cannot specify afterClusterTime readConcern without replication enabled");
  }
  return std::nullopt;
}

bool parse_write_concern(const Command& command, DocView concern, bool in_replica_set) {
  const Options options("writeConcern", concern, write_options);
  check_provenance(options);
  if (options.integer("wtimeout") > std::numeric_limits<int32_t>::max()) {
    fail(code::failed_to_parse, "wtimeout must fit a 32-bit integer");
  }
  if (options.flag("j") && options.flag("fsync")) {
    fail(code::failed_to_parse, "fsync and j options cannot be used together");
  }
  const int64_t members = members_asked(options);
  if (!in_replica_set && is_unknown_mode(options)) {
    fail(code::bad_value, "cannot use non-majority 'w' mode \"{}\" when a host is not replicated",
         options.string("w"));
  }
  if (!command.has(trait::write_concern)) {
    fail(code::invalid_options, "Command does not support writeConcern");
  }

  if (!in_replica_set && members > 1)
    fail(code::bad_value, "cannot use 'w' > 1 when a host is not replicated");
  return options.flag("j") || options.flag("fsync") || (members > 0 && !options.has("j"));
}

Value unsatisfied_write_concern(DocView concern) {
  const Options options("writeConcern", concern, write_options);
  const std::optional<Error> error = why_unsatisfiable(options);
  if (!error) return {};
  const Document asked{{"w", options["w"]},
                       {"j", options["j"]},
                       {"wtimeout", Value::narrowest(options.integer("wtimeout"))},
                       {"provenance", "clientSupplied"}};
  return Document{{"code", error->code().number},
                  {"codeName", error->code_name()},
                  {"errmsg", sanitized(error->what())},
                  {"errInfo", Document{{"writeConcern", asked}}}};
}

void check_commit_quorum(ValueView quorum, bool in_replica_set) {
  if (!in_replica_set) fail(code::bad_value, "Standalones can't specify commitQuorum");
  if (quorum.is_string()) {
    const std::string_view mode = quorum.as_string();
    if (mode.empty()) fail(code::failed_to_parse, "commitQuorum can't be an empty string");
    if (mode != "majority" && mode != "votingMembers") throw unknown_mode(mode);
    return;
  }
  const int64_t members = document::to_int64_saturated(quorum);
  if (members < 0 || members > most_members) {
    fail(code::failed_to_parse,
         "commitQuorum has to be a non-negative number and not greater than {}", most_members);
  }
  if (members > 1)
    fail(unsatisfiable_commit_quorum, "Not enough data-bearing nodes to satisfy commit quorum");
}

std::chrono::milliseconds write_timeout_of(DocView concern) {
  if (!concern["wtimeout"].is_number()) return {};
  const int64_t timeout = Options("writeConcern", concern, write_options).integer("wtimeout");
  return std::chrono::milliseconds(std::max<int64_t>(timeout, 0));
}

Value parse_default_read_concern(DocView concern) {
  static constexpr Option declared[] = {{"level", Type::string}};
  const Options options("defaultReadConcern", concern, declared);
  check_choice(options, "level", {"local", "available", "majority"});
  return options.has("level") ? Document{{"level", options["level"]}} : Value();
}

Value parse_default_write_concern(DocView concern) {
  static constexpr Option declared[] = {
      {"w"}, {"j", lenient_flag}, {"wtimeout", TypeSet::numbers()}};
  const Options options("defaultWriteConcern", concern, declared);
  if (concern.empty()) return {};
  const ValueView w = options["w"];
  if (w.is_null() || w.is_object() || (w.is_string() && w.as_string() != "majority")) {
    fail(code::unknown_repl_write_concern, "the only named write concern is 'majority'");
  }
  if (w.is_missing() || members_asked(options) != 1) {
    fail(code::bad_value, "the default write concern needs w: 1 or w: 'majority'");
  }
  return Document{{"w", w.is_string() ? Value(w) : Value(1)},
                  {"j", options.has("j") ? Value(options.flag("j")) : Value()},
                  {"wtimeout", Value::narrowest(options.integer("wtimeout"))}};
}

}  // namespace shale::server
