#include "query/index/definition.hpp"
#include "server/commands/collections/handlers.hpp"
#include "server/names.hpp"
#include "storage/admin.hpp"

namespace shale::server {
namespace {

constexpr Option metadata_options[] = {
    {"apiParameters", Type::object, true},
    {"db", Type::string},
    {"collection", Type::string},
};

constexpr Option api_options[] = {
    {"version", Type::string, true},
    {"strict", Type::boolean},
    {"deprecationErrors", Type::boolean},
};

// This command has codes of its own for some bad names.
void check_database(std::string_view name) {
  constexpr ErrorCode empty_database_name{28539};
  constexpr ErrorCode invalid_database_name{13280};
  if (name.empty()) fail(empty_database_name, "'db' cannot be empty");
  if (name.find_first_of("/\\ \"") != std::string_view::npos) {
    fail(invalid_database_name, "Invalid database name: '{}'", name);
  }
  check_database_name(name);
}

// The collections that `db` and `collection` leave.
std::vector<Namespace> collections_in_scope(Request& request, const Options& options) {
  storage::OperationContext& op = *request.op();
  std::vector<storage::DatabaseInfo> databases;
  if (options.has("db")) {
    databases.push_back({std::string(options.string("db"))});
  } else {
    databases = storage::list_databases(op);
  }
  std::vector<Namespace> names;
  for (const storage::DatabaseInfo& database : databases) {
    for (const storage::CollectionInfo& info : storage::list_collections(op, database.name)) {
      const bool named = info.name.collection == options.string("collection");
      if (!info.is_view_or_mapped() && (named || !options.has("collection")))
        names.push_back(info.name);
    }
  }
  return names;
}

void add_api_errors(Request& request, const Namespace& name, ArrayBuilder& errors) {
  for (const storage::IndexInfo& index : storage::list_indexes(*request.op(), name)) {
    if (query::is_in_stable_api(index.spec)) continue;
    const std::string message = fmt::format(
        "The index with name {} is not allowed in API version 1.", index.spec["name"].as_string());
    errors.add(Document{{"ns", name.full_name()},
                        {"code", code::api_strict_error.number},
                        {"codeName", code::api_strict_error.name},
                        {"errmsg", message}});
  }
}

}  // namespace

void commands::validate_db_metadata(Request& request, DocBuilder& reply) {
  const Options options = request.options(metadata_options);
  const Options api("apiParameters", options.document("apiParameters"), api_options);
  for (const auto [key, value] : options.document("apiParameters")) {
    if (key != "version") document::require_type("apiParameters", key, value, Type::boolean);
  }
  if (options.has("db")) check_database(options.string("db"));
  if (options.has("collection")) make_namespace(request.database(), options["collection"]);

  ArrayBuilder errors;
  if (api.string("version") == "1" && api.flag("strict")) {
    for (const Namespace& name : collections_in_scope(request, options)) {
      add_api_errors(request, name, errors);
    }
  }
  reply.add("apiVersionErrors", errors.finish());
}

}  // namespace shale::server
