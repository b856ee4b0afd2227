#include "transfer/definition.hpp"

#include <algorithm>

#include "document/fields.hpp"
#include "document/number.hpp"

namespace shale::transfer {

bool Definition::is_capped() const {
  return document::is_truthy(options["capped"]);
}

// It takes a privilege, so it is asked for only where it matters.
Document Definition::bypass() const {
  return options.contains("validator") ? Document{{"bypassDocumentValidation", true}} : Document();
}

std::vector<std::string> list_collections(Client& client, const std::string& database) {
  std::vector<std::string> names;
  for (const Document& entry :
       read_all(client, database, Document{{"listCollections", 1}, {"nameOnly", true}})) {
    const std::string_view name = entry["name"].as_string();
    if (!name.starts_with("system.")) names.emplace_back(name);
  }
  std::ranges::sort(names);
  return names;
}

bool is_user_database(std::string_view name) {
  return name != "admin" && name != "config" && name != "local";
}

std::optional<Definition> read_definition(Client& client, const Namespace& name) {
  const std::vector<Document> entries =
      read_all(client, name.database,
               Document{{"listCollections", 1}, {"filter", Document{{"name", name.collection}}}});
  if (entries.empty()) return std::nullopt;
  const DocView options = entries[0]["options"].as_document();
  const DocView info =
      entries[0]["info"].is_object() ? entries[0]["info"].as_document() : DocView();
  // Shale leaves its default layout out of the options.
  const ValueView layout = options.contains("layout") ? ValueView() : info["layout"];
  Definition definition{DocBuilder().add_all(options).add("layout", layout).finish()};
  if (definition.is_view()) return definition;
  definition.uuid = info["uuid"];
  try {
    definition.indexes =
        read_all(client, name.database, Document{{"listIndexes", name.collection}});
  } catch (const Error& error) {
    if (error.code() != code::namespace_not_found) throw;
    return std::nullopt;
  }
  return definition;
}

void create_collection(Client& client, const Namespace& name, const Definition& definition) {
  DocBuilder command;
  command.add("create", name.collection).add_all(portable(definition.options));
  try {
    client.write(name.database, command.finish());
  } catch (const Error& error) {
    if (error.code() != code::namespace_exists) throw;
  }
}

void drop_collection(Client& client, const Namespace& name) {
  try {
    client.write(name.database, Document{{"drop", name.collection}});
  } catch (const Error& error) {
    if (error.code() != code::namespace_not_found) throw;
  }
}

bool comes_with_collection(DocView index) {
  return index["name"].identical(Value("_id_")) || document::is_truthy(index["clustered"]);
}

void create_index(Client& client, const Namespace& name, DocView index) {
  if (comes_with_collection(index)) return;
  DocBuilder specification;
  specification.add_all(portable(index));
  // An index that names no collation has none, whereas a new one would take the collection's.
  if (!index.contains("collation")) specification.add("collation", Document{{"locale", "simple"}});
  client.write(name.database, Document{{"createIndexes", name.collection},
                                       {"indexes", Value::array({specification.finish()})}});
}

Document portable(DocView specification) {
  constexpr std::string_view local[] = {"v",
                                        "ns",
                                        "background",
                                        "dropDups",
                                        "autoIndexId",
                                        "flags",
                                        "storageEngine",
                                        "indexOptionDefaults",
                                        "recordPreImages",
                                        "bucketSize"};
  DocBuilder kept;
  for (const auto [key, value] : specification) {
    if (key == "collation" && value.is_object()) {
      add_all_except(kept.open(key), value.as_document(), "version").close();
    } else if (std::ranges::find(local, key) == std::end(local)) {
      kept.add(key, value);
    }
  }
  return kept.finish();
}

std::vector<std::string> tables_read(Client& client, const std::string& database, DocView find) {
  const Document reply =
      client.run(database, Document{{"explain", find}, {"verbosity", "queryPlanner"}});
  ValueView tables = reply.as_value();
  for (const std::string_view key : {"queryPlanner", "shale", "tables"}) {
    tables = tables.is_object() ? tables.as_document()[key] : ValueView();
  }
  std::vector<std::string> names;
  if (!tables.is_array()) return names;
  for (const Element table : tables.as_document()) names.emplace_back(table.value.as_string());
  return names;
}

}  // namespace shale::transfer
