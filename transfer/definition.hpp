#pragma once

// What a collection or a view is apart from its documents: its options and its indexes.

#include <optional>
#include <string>
#include <vector>

#include "transfer/client.hpp"

namespace shale::transfer {

struct Definition {
  Document options;
  std::vector<Document> indexes;
  Value uuid;  // missing for a view
  // Only in a dump. See transfer/search_indexes.hpp.
  std::vector<Document> search_indexes;

  // Shale's mapped collections count: they too have no documents or indexes of their own.
  bool is_view() const { return options.contains("viewOn") || options.contains("mapping"); }
  bool is_capped() const;
  // Fields for a write command that store what the collection's validator would now refuse.
  Document bypass() const;
};

// The one system collection whose documents are the user's own.
constexpr std::string_view stored_functions = "system.js";

// The collections and views of users, without system.*, in the order of their names.
std::vector<std::string> list_collections(Client& client, const std::string& database);
// Not admin, config and local.
bool is_user_database(std::string_view name);

// Nothing if the collection does not exist.
std::optional<Definition> read_definition(Client& client, const Namespace& name);

// Makes the collection or view, without indexes, unless it exists.
void create_collection(Client& client, const Namespace& name, const Definition& definition);
void drop_collection(Client& client, const Namespace& name);
// The index on _id, under any name. create_index() passes over it.
bool comes_with_collection(DocView index);
void create_index(Client& client, const Namespace& name, DocView index);

// Options or an index without what only describes the server that they came from.
Document portable(DocView specification);

// The PostgreSQL tables that a find reads. None if the server is not Shale.
std::vector<std::string> tables_read(Client& client, const std::string& database, DocView find);

}  // namespace shale::transfer
