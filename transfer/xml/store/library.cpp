#include "transfer/xml/store/library.hpp"

#include "transfer/xml/store/nodes.hpp"

namespace shale::transfer::xml {
namespace {

// Keeps one delete command to a few seconds.
constexpr int64_t ids_per_delete = 200'000;

Document id_range(int64_t first, int64_t last) {
  return {{"_id", Document{{"$gte", first}, {"$lte", last}}}};
}

Document exists(bool wanted) {
  return {{"$exists", wanted}};
}

StoredDocument document_in(const Document& record) {
  return {std::string(text_field(record, "_id")), number_field(record, "doc"),
          number_field(record, "nodes"), record};
}

}  // namespace

std::vector<StoredDocument> Library::documents() {
  Cursor records = query(collections::documents, Document{{"doc", exists(true)}},
                         Document{{"sort", Document{{"_id", 1}}}});
  std::vector<StoredDocument> all;
  while (const auto record = records.next()) all.push_back(document_in(*record));
  return all;
}

std::optional<StoredDocument> Library::find(const std::string& name) {
  const auto record =
      query(collections::documents, Document{{"_id", name}, {"doc", exists(true)}}).next();
  return record ? std::optional(document_in(*record)) : std::nullopt;
}

StoredDocument Library::get(const std::string& name) {
  std::optional<StoredDocument> document = find(name);
  if (!document) fail(code::no_such_key, "there is no document {} in database {}", name, database_);
  return *document;
}

bool Library::remove(const std::string& name) {
  const bool existed = find(name).has_value();
  const auto record = modify(collections::documents, Document{{"_id", name}},
                             Document{{"$unset", Document{{"doc", 1}, {"loading", 1}}}});
  if (record) purge_all_but(*record, 0);
  return existed;
}

int64_t Library::begin_load(const std::string& name, bool replace) {
  const int64_t number =
      number_field(modify(collections::counters, Document{{"_id", "doc"}},
                          Document{{"$inc", Document{{"last", int64_t{1}}}}}, true)
                       .value(),
                   "last");
  try {
    modify(
        collections::documents,
        Document{{"_id", name}, {"doc", replace ? Value() : Value(exists(false))}},
        Document{{"$set", Document{{"loading", number}}}, {"$push", Document{{"loads", number}}}},
        true);
  } catch (const Error& error) {
    if (error.code().number != code::duplicate_key.number) throw;
    fail(code::duplicate_key, "the document {} exists; use --replace, or another --name", name);
  }
  return number;
}

void Library::commit_load(const std::string& name, int64_t number, DocView details) {
  const Document fields =
      DocBuilder().add("name", name).add("doc", number).add_all(details).finish();
  const auto record = modify(collections::documents, Document{{"_id", name}, {"loading", number}},
                             Document{{"$set", fields},
                                      {"$currentDate", Document{{"loadedAt", true}}},
                                      {"$unset", Document{{"loading", 1}}}});
  if (!record) {
    fail(code::conflicting_operation_in_progress, "{} was put or removed by someone else meanwhile",
         name);
  }
  purge_all_but(*record, number);
}

void Library::abandon_load(const std::string& name, int64_t number) {
  modify(collections::documents, Document{{"_id", name}, {"loading", number}},
         Document{{"$unset", Document{{"loading", 1}}}});
  const std::optional<StoredDocument> current = find(name);
  if (!current || current->number != number) purge(name, number);
}

void Library::purge_all_but(const Document& record, int64_t kept) {
  if (!record["loads"].is_array()) return;
  for (const auto [position, number] : record["loads"].as_document()) {
    if (!number.is_integer() || number.as_integer() == kept) continue;
    purge(std::string(text_field(record, "_id")), number.as_integer());
  }
}

void Library::purge(const std::string& name, int64_t number) {
  erase(collections::entries, Document{{"doc", number}});
  const Document lowest = {{"sort", Document{{"_id", 1}}}, {"limit", 1}};
  const int64_t last = (number + 1) * ids_per_document - 1;
  int64_t first = number * ids_per_document;
  while (const auto node = query(collections::nodes, id_range(first, last), lowest).next()) {
    first = std::min(number_field(*node, "_id") + ids_per_delete, last);
    erase(collections::nodes, id_range(number_field(*node, "_id"), first));
  }
  modify(collections::documents, Document{{"_id", name}},
         Document{{"$pull", Document{{"loads", number}}}});
  erase(collections::documents, Document{{"_id", name}, {"loads", Value::array({})}});
}

Cursor Library::nodes(const StoredDocument& document, int64_t first, int64_t last, DocView filter) {
  const Document range = id_range(document.id_of(first), document.id_of(last));
  return query(collections::nodes, DocBuilder().add_all(range).add_all(filter).finish(),
               Document{{"sort", Document{{"_id", 1}}}});
}

Cursor Library::query(std::string_view collection, DocView filter, DocView options) {
  return {client_, database_,
          DocBuilder().add("find", collection).add("filter", filter).add_all(options).finish()};
}

std::optional<Document> Library::modify(std::string_view collection, DocView filter, DocView update,
                                        bool upsert) {
  const Document reply = client_.write_all(database_, Document{{"findAndModify", collection},
                                                               {"query", filter},
                                                               {"update", update},
                                                               {"upsert", upsert},
                                                               {"new", true}});
  const ValueView value = reply["value"];
  return value.is_object() ? std::optional(Document(value.as_document())) : std::nullopt;
}

int64_t Library::erase(std::string_view collection, DocView filter) {
  const Value statements = Value::array({Document{{"q", filter}, {"limit", 0}}});
  return number_field(
      client_.write_all(database_, Document{{"delete", collection}, {"deletes", statements}}), "n");
}

}  // namespace shale::transfer::xml
