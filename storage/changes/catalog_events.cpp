#include "query/index/index_spec.hpp"
#include "storage/changes/events.hpp"
#include "storage/changes/queue.hpp"

namespace shale::storage {
namespace {

void log_event(Work& work, std::string_view operation, const CollectionInfo& subject,
               DocView fields, const Namespace* new_name = nullptr) {
  const NewEvent event{begin_event(work, operation, subject).add_all(fields).finish()};
  queue_events(work, subject.name, {&event, 1}, new_name);
}

// The fields of `after` that differ from `before`, and null for those that it has lost.
Document differences(DocView before, DocView after) {
  DocBuilder changed;
  for (const Element field : after) {
    if (!field.value.identical(before[field.key])) changed.add(field);
  }
  for (const Element field : before) {
    if (!after.contains(field.key)) changed.add(field.key, Value::null());
  }
  return changed.finish();
}

void log_modify(Work& work, const CollectionInfo& info, const Document& description,
                const Value& index_options) {
  const Document options = DocBuilder().add("uuid", info.uuid).add_all(info.options).finish();
  const Document before{{"collectionOptions", options}, {"indexOptions", index_options}};
  log_event(work, "modify", info,
            Document{{"operationDescription", description}, {"stateBeforeChange", before}});
}

}  // namespace

void log_creation(Work& work, const CatalogRecord& collection) {
  if (!collection.is_logged) return;
  const CollectionInfo& info = collection.info;
  DocBuilder description;
  description.add_all(info.options);
  if (info.has_id_index()) description.add("idIndex", info.primary_index());
  log_event(work, "create", info,
            Document{{"operationDescription", description.finish()}, {"nsType", info.type_name()}});
}

void log_drop(Work& work, const CatalogRecord& collection) {
  if (collection.is_logged) log_event(work, "drop", collection.info, {});
}

void log_rename(Work& work, const CatalogRecord& source, const Namespace& to,
                const CatalogRecord* replaced) {
  const Document description{{"to", name_fields(to)},
                             {"dropTarget", replaced != nullptr ? replaced->info.uuid : Value()}};
  log_event(work, "rename", source.info,
            Document{{"to", name_fields(to)}, {"operationDescription", description}}, &to);
}

void log_database_drop(Work& work, const std::string& database) {
  log_event(work, "dropDatabase", {.name = {database}}, {});
}

void log_indexes(Work& work, const CatalogRecord& collection, std::string_view operation,
                 const Value& specs) {
  if (!collection.is_logged || specs.as_document().empty()) return;
  log_event(work, operation, collection.info,
            Document{{"operationDescription", Document{{"indexes", specs}}}});
}

void log_options_change(Work& work, const CatalogRecord& collection, DocView options) {
  if (!collection.is_logged) return;
  log_modify(work, collection.info, differences(collection.info.options, options), {});
}

void log_index_change(Work& work, const CatalogRecord& collection, DocView before, DocView after) {
  if (!collection.is_logged) return;
  const Document index =
      DocBuilder().add("name", after["name"]).add_all(differences(before, after)).finish();
  log_modify(work, collection.info, {{"index", index}}, before);
}

}  // namespace shale::storage
