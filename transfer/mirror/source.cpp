#include "transfer/mirror/source.hpp"

#include <algorithm>
#include <charconv>

#include "document/number.hpp"
#include "transfer/definition.hpp"

namespace shale::transfer::mirror {
namespace {

constexpr int wire_version_of_6_0 = 17;
constexpr ErrorCode change_stream_needs_replica_set{40573};

// A rename is needed if either of its names is covered.
Document exclusion_filter(const Scope& scope) {
  ArrayBuilder unwanted;
  unwanted.add(Document{{"ns.db", place_database}});
  for (const std::string& name : scope.excluded) {
    const size_t dot = name.find('.');
    unwanted.add(Document{{"ns.db", name.substr(0, dot)},
                          {"ns.coll", dot == std::string::npos ? Value() : name.substr(dot + 1)}});
  }
  return {{"$or", Value::array({Document{{"operationType", "rename"}},
                                Document{{"$nor", unwanted.finish()}}})}};
}

Document watch_command(Client& source, const Scope& scope, const Document& token) {
  const bool tells_of_indexes =
      document::to_int64_saturated(hello(source)["maxWireVersion"]) >= wire_version_of_6_0;
  const Document stream{{"fullDocument", "updateLookup"},
                        {"allChangesForCluster", scope.database.empty() ? true : Value()},
                        {"showExpandedEvents", tells_of_indexes ? true : Value()},
                        {"startAfter", token.empty() ? Value() : token}};
  // With its description too, the update of a large document would not fit in an event.
  return {{"aggregate", 1},
          {"pipeline", Value::array({Document{{"$changeStream", stream}},
                                     Document{{"$match", exclusion_filter(scope)}},
                                     Document{{"$unset", "updateDescription"}}})},
          {"cursor", Document{{"batchSize", 0}}}};
}

Cursor open_stream(Client& source, const Scope& scope, const Document& token) {
  try {
    return {source, scope.database.empty() ? "admin" : scope.database,
            watch_command(source, scope, token), Document{{"maxTimeMS", 500}}};
  } catch (const Error& error) {
    if (error.code() != change_stream_needs_replica_set) throw;
    fail(error.code(), "{} has no change stream; restart it as a replica set, even of one member",
         source.hosts());
  }
}

// mongod's getMore also comes back empty when its time is up in a long stretch of the oplog that
// holds nothing for this stream. Its token shows how far it got: 0x82 and a timestamp, in hex.
std::optional<double> seconds_unscanned(DocView token, DocView source_before) {
  const ValueView newest = source_before["operationTime"];
  if (!newest.is(Type::timestamp) || !token["_data"].is_string()) return std::nullopt;
  const std::string_view data = token["_data"].as_string();
  uint64_t reached = 0;
  if (!data.starts_with("82") || data.size() < 18) return std::nullopt;
  std::from_chars(&data[2], &data[2] + 16, reached, 16);
  if (reached >= newest.as_timestamp()) return std::nullopt;
  return static_cast<double>((newest.as_timestamp() >> 32) - (reached >> 32));
}

int64_t milliseconds_of(DocView event) {
  if (event["wallTime"].is(Type::date)) return event["wallTime"].as_date();
  return static_cast<int64_t>(event["clusterTime"].as_timestamp() >> 32) * 1000;
}

}  // namespace

Document hello(Client& source) {
  return source.run("admin", Document{{"isMaster", 1}});
}

bool Scope::covers(const Namespace& name) const {
  const auto is_excluded = [&](const std::string& entry) {
    return entry == name.database || entry == name.full_name();
  };
  return (database.empty() || name.database == database) && is_user_database(name.database) &&
         name.database != place_database && !name.collection.starts_with("system.") &&
         std::ranges::none_of(excluded, is_excluded);
}

std::vector<Namespace> Scope::list(Client& source) const {
  std::vector<std::string> databases;
  if (database.empty()) {
    const Document reply = source.run("admin", Document{{"listDatabases", 1}, {"nameOnly", true}});
    for (const Element entry : reply["databases"].as_document()) {
      databases.emplace_back(entry.value.as_document()["name"].as_string());
    }
  } else {
    databases = {database};
  }
  std::vector<Namespace> names;
  for (const std::string& name : databases) {
    if (!covers({name, ""})) continue;
    for (const std::string& collection : list_collections(source, name)) {
      if (covers({name, collection})) names.push_back({name, collection});
    }
  }
  return names;
}

ChangeFeed::ChangeFeed(Client& source, const Scope& scope, const Document& token)
    : source_(source), cursor_(open_stream(source, scope, token)), token_(token) {
  cursor_.next_batch();  // which is empty
  if (token_.empty()) take_token();
  if (token_.empty()) {
    fail(code::operation_failed, "{} gives no resume token; it must be MongoDB 4.2 or later",
         source.hosts());
  }
}

void ChangeFeed::take_token() {
  const ValueView token = cursor_.reply()["cursor"].as_document()["postBatchResumeToken"];
  if (token.is_object()) token_ = Document(token.as_document());
}

ChangeFeed::Batch ChangeFeed::next() {
  const Document before = hello(source_);
  Batch batch{cursor_.next_batch()};
  take_token();
  if (batch.events.empty()) {
    const std::optional<double> behind = seconds_unscanned(token_, before);
    batch.caught_up = !behind && is_open();
    batch.lag_seconds = behind.value_or(0);
  } else {
    // Both times are the source's, so this machine's clock does not matter.
    const int64_t age = before["localTime"].as_date() - milliseconds_of(batch.events.back());
    batch.lag_seconds = std::max(0.0, static_cast<double>(age) / 1000);
    if (!is_open()) token_ = Document(batch.events.back()["_id"].as_document());
  }
  batch.token = token_;
  return batch;
}

}  // namespace shale::transfer::mirror
