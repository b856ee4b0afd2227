#include "server/commands/collections/handlers.hpp"
#include "server/commands/collections/kinds.hpp"
#include "server/commands/collections/lookup.hpp"
#include "server/commands/oplog/oplog.hpp"
#include "server/names.hpp"
#include "storage/admin.hpp"

namespace shale::server {
namespace {

constexpr Option rename_options[] = {
    {"renameCollection", Type::string, true},
    {"to", Type::string, true},
    // True, or the UUID of the one collection that may be replaced.
    {"dropTarget", {Type::boolean, Type::binary}},
    // No collection is temporary here.
    {"stayTemp", Type::boolean},
    collection_uuid_option,
};

constexpr Option replace_options[] = {{"from", Type::string, true}};

void check_renamable(const Namespace& name) {
  if (name.collection.starts_with("system.") || name.database.find('$') != std::string::npos ||
      (name.database == "local" && name.collection.starts_with("oplog."))) {
    fail(code::illegal_operation, "cannot rename to or from {}", name.full_name());
  }
  try {
    check_writable(name);
  } catch (const Error& error) {
    throw Error(code::illegal_operation, error.what());
  }
}

}  // namespace

void commands::rename_collection(Request& request, DocBuilder& /*reply*/) {
  const Options options = request.options(rename_options);
  if (request.body()["dropTarget"].is_null()) fail(code::type_mismatch, "'dropTarget' is null");
  const Namespace from = parse_namespace(options.string("renameCollection"));
  const Namespace to = parse_namespace(options.string("to"));
  if (from == to) fail(code::illegal_operation, "Can't rename a collection to itself");
  check_renamable(from);
  check_renamable(to);

  const ValueView target_uuid =
      options["dropTarget"].is(Type::binary) ? options["dropTarget"] : ValueView();
  if (!target_uuid.is_missing() && target_uuid.as_binary().subtype != document::Binary::uuid) {
    fail(code::invalid_uuid, "'dropTarget' must be a boolean or a UUID");
  }
  if (from.database != to.database &&
      (options.has("collectionUUID") || !target_uuid.is_missing())) {
    fail(code::invalid_options, "UUIDs cannot be given when renaming across databases");
  }
  const std::optional<CollectionInfo> target = look_up(request, to, target_uuid);
  refuse_time_series(require_collection(request, from, options["collectionUUID"]));
  if (target && (target->is_view_or_mapped() || target->is_time_series())) {
    fail(code::namespace_exists, "a view or time series already exists with that name: {}",
         to.full_name());
  }
  storage::rename_collection(*request.op(), from, to, options.flag("dropTarget"));
}

void commands::replace_collection(Request& request, DocBuilder& reply) {
  const Namespace to = request.target();
  const Namespace from = make_namespace(to.database, request.options(replace_options)["from"]);
  if (from == to) fail(code::illegal_operation, "cannot replace a collection with itself");
  check_writable(from);
  check_writable(to);
  refuse_oplog_write(request.services(), to);
  require_collection(request, from);
  if (const std::optional<CollectionInfo> target = look_up(request, to)) refuse_view(*target);
  if (const auto warning = storage::replace_collection(*request.op(), from, to)) {
    reply.add("warning", *warning);
  }
}

}  // namespace shale::server
