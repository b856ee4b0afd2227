#include "transfer/mirror/change_set.hpp"

#include <algorithm>

#include "document/number.hpp"
#include "document/text.hpp"
#include "transfer/inserter.hpp"

namespace shale::transfer::mirror {
namespace {

void delete_ids(Client& target, const Namespace& name, const std::vector<Value>& ids) {
  if (ids.empty()) return;
  const Document statement{{"q", Document{{"_id", Document{{"$in", document::to_array(ids)}}}}},
                           {"limit", 0}};
  target.write_all(name.database,
                   Document{{"delete", name.collection}, {"deletes", Value::array({statement})}});
}

// Returns the _ids of those that were refused.
std::vector<Value> replace_documents(Client& target, const Namespace& name, const Document& options,
                                     const std::vector<Document>& documents) {
  std::vector<Value> refused;
  ArrayBuilder statements;
  for (const Document& document : documents) {
    // As a replacement, these would be taken for operators.
    if (std::any_of(document.begin(), document.end(),
                    [](Element field) { return field.key.starts_with('$'); })) {
      refused.emplace_back(document["_id"]);
      continue;
    }
    statements.add(
        Document{{"q", Document{{"_id", document["_id"]}}}, {"u", document}, {"upsert", true}});
  }
  if (statements.count() == 0) return refused;
  const Value updates = statements.finish();
  DocBuilder command;
  command.add("update", name.collection).add("updates", updates).add("ordered", false);
  const Document reply = target.write(name.database, command.add_all(options).finish());
  if (!reply["writeErrors"].is_array()) return refused;
  for (const Element error : reply["writeErrors"].as_document()) {
    const int64_t index = document::to_int64_saturated(error.value.as_document()["index"]);
    refused.emplace_back(updates.as_document().at(index).as_document()["q"].as_document()["_id"]);
  }
  return refused;
}

}  // namespace

ChangeSet::Change& ChangeSet::change_of(const DocumentKey& key, bool move_to_end) {
  std::vector<Change>& changes = changes_[key.name];
  const auto [position, is_first] = positions_.try_emplace(key, changes.size());
  if (!is_first && !move_to_end) return changes[position->second];
  if (!is_first) changes[std::exchange(position->second, changes.size())].document.reset();
  return changes.emplace_back(Change{key.id});
}

void ChangeSet::insert(const DocumentKey& key, Document document) {
  change_of(key, true) = {key.id, std::move(document), true};
}

void ChangeSet::replace(const DocumentKey& key, Document document) {
  change_of(key, false).document = std::move(document);
}

void ChangeSet::remove(const DocumentKey& key) {
  change_of(key, false).document.reset();
}

void ChangeSet::apply(Client& target, Schema& schema, std::set<DocumentKey>& displaced) {
  positions_.clear();
  for (const auto& [name, changes] : std::exchange(changes_, {})) {
    const Definition& definition = schema.of_target(name);
    // The copy is then newer than the changes, whose collection was dropped since.
    if (definition.is_view()) continue;
    for (Value& id : apply_to(target, name, definition.bypass(), changes)) {
      displaced.insert({name, std::move(id)});
    }
  }
}

// Returns the _ids of the documents that it displaced.
std::vector<Value> ChangeSet::apply_to(Client& target, const Namespace& name,
                                       const Document& options,
                                       const std::vector<Change>& changes) {
  // The target may have a new document already, from the copy or from before a restart.
  std::vector<Value> gone;
  std::vector<Document> replaced;
  for (const auto& [id, document, is_new] : changes) {
    if (is_new || !document) {
      gone.push_back(id);
    } else {
      replaced.push_back(*document);
    }
  }
  delete_ids(target, name, gone);
  std::vector<Value> displaced = replace_documents(target, name, options, replaced);
  delete_ids(target, name, displaced);

  const auto on_refusal = [&](uint64_t position, const Error& reason) {
    const Value& id = changes[position].id;
    if (reason.code() != code::duplicate_key &&
        reason.code() != code::cannot_index_parallel_arrays) {
      fail(reason.code(), "cannot store the document {} of {}: {}", document::describe(id),
           name.full_name(), reason.what());
    }
    displaced.push_back(id);
  };
  Inserter inserter(target, name, on_refusal, options);
  for (size_t i = 0; i < changes.size(); ++i) {
    if (changes[i].is_new && changes[i].document) inserter.add(*changes[i].document, i);
  }
  inserter.flush();
  return displaced;
}

}  // namespace shale::transfer::mirror
