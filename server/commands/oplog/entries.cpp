#include "server/commands/oplog/entries.hpp"

#include "server/commands/oplog/update_diff.hpp"

namespace shale::server {
namespace {

struct OplogOperation {
  const char* op;
  std::string ns;
  Document o;
  Value o2;
};

std::string dotted_name(ValueView name) {
  const DocView parts = name.as_document();
  return fmt::format("{}.{}", parts["db"].as_string(), parts["coll"].as_string());
}

// The `o` of an event that is not a document's.
Document oplog_command(std::string_view type, DocView event) {
  const ValueView collection = event["ns"].as_document()["coll"];
  if (type == "dropDatabase") return {{"dropDatabase", 1}};
  if (type == "drop") return {{"drop", collection}};
  const DocView description = event["operationDescription"].as_document();
  if (type == "rename") {
    return {{"renameCollection", dotted_name(event["ns"])},
            {"to", dotted_name(event["to"])},
            {"stayTemp", false},
            {"dropTarget", description["dropTarget"]}};
  }
  DocBuilder command;
  command.add(type == "modify" ? std::string_view("collMod") : type, collection);
  if (type != "createIndexes" && type != "dropIndexes")
    return command.add_all(description).finish();
  const DocView specs = description["indexes"].as_document();
  if (type == "createIndexes") {
    return command.add_all(specs.count() == 1 ? specs.front().value.as_document() : description)
        .finish();
  }
  ArrayBuilder names;
  for (const Element spec : specs) names.add(spec.value.as_document()["name"]);
  const Value all = names.finish();
  return command.add("index", specs.count() == 1 ? all.as_document().front().value : ValueView(all))
      .finish();
}

OplogOperation oplog_operation(DocView event) {
  if (event.empty()) return {"n", "", {{"msg", "start of the log"}}, {}};
  const std::string_view type = event["operationType"].as_string();
  if (type == storage::lost_changes) return {"n", "", {{"msg", event["reason"]}}, {}};
  const ValueView key = event["documentKey"];
  if (key.is_missing()) {
    return {"c",
            fmt::format("{}.$cmd", event["ns"].as_document()["db"].as_string()),
            oplog_command(type, event),
            {}};
  }
  const std::string ns = dotted_name(event["ns"]);
  if (type == "delete") return {"d", ns, Document(key.as_document()), {}};
  if (type == "update") {
    const Document diff = update_diff(event["updateDescription"].as_document());
    return {"u", ns, {{"$v", 2}, {"diff", diff}}, key};
  }
  return {type == "insert" ? "i" : "u", ns, Document(event["fullDocument"].as_document()), key};
}

}  // namespace

Document oplog_entry(const storage::LoggedEvent& event) {
  const OplogOperation operation = oplog_operation(event.fields);
  const auto seconds = static_cast<int64_t>(event.place.time >> 32);
  return {{"op", operation.op},
          {"ns", operation.ns},
          {"ui", event.fields["collectionUUID"]},
          {"o", operation.o},
          {"o2", operation.o2},
          {"ts", Value::timestamp(event.place.time)},
          {"t", int64_t{1}},
          {"v", int64_t{2}},
          {"wall",
           event.fields.empty() ? Value::date(seconds * 1000) : Value(event.fields["wallTime"])}};
}

}  // namespace shale::server
