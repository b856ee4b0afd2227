#include "server/commands/collections/listing.hpp"

#include <map>

#include "document/validate.hpp"
#include "query/own_options.hpp"
#include "server/access/checks.hpp"
#include "server/access/needs.hpp"
#include "server/client.hpp"
#include "server/commands/aggregate/derived/derived_collections.hpp"
#include "server/commands/collections/handlers.hpp"
#include "server/commands/oplog/oplog.hpp"
#include "server/cursors/cursor.hpp"
#include "server/monitor/command_summary.hpp"
#include "server/services.hpp"
#include "storage/admin.hpp"

namespace shale::server {
namespace {

constexpr Option list_collections_options[] = {
    {"filter", Type::object},
    {"nameOnly", Type::boolean},
    {"authorizedCollections", Type::boolean},
    {"cursor", Type::object},
};

constexpr Option list_databases_options[] = {
    {"filter", Type::object},
    {"nameOnly", lenient_flag},
    {"authorizedDatabases", lenient_flag},
};

query::Filter filter_of(Request& request, const Options& options) {
  return {options.document("filter"), request.context({}, nullptr), query::FilterUse::validator};
}

// Each database's size by its name, or 0 if only names are wanted. Nothing for one without
// collections.
std::map<std::string, std::optional<int64_t>> database_sizes(Request& request, bool name_only) {
  // These are always there in MongoDB, and tools look for them.
  std::map<std::string, std::optional<int64_t>> sizes{{"admin", {}}, {"config", {}}, {"local", {}}};
  for (const storage::DatabaseInfo& database : storage::list_databases(*request.op())) {
    sizes[database.name] = name_only ? 0 : storage::size_on_disk(*request.op(), database);
  }
  return sizes;
}

// Those that the filter may match. Drivers ask for one by its name to see whether it exists, which
// must not take longer in a database that has many.
std::vector<storage::CollectionInfo> candidates_for(Request& request, DocView filter) {
  const ValueView wanted = filter["name"];
  if (wanted.type() != Type::string) {
    return storage::list_collections(*request.op(), request.database());
  }
  const std::string name(wanted.as_string());
  if (name.find('\0') != std::string::npos || !document::is_utf8(name)) return {};
  auto found = storage::find_collection(*request.op(), {request.database(), name});
  if (!found) return {};
  return {std::move(*found)};
}

// Only for those who may read them, so that mongodump by any other user does not fail at them.
std::vector<Document> account_entries(Request& request, bool name_only) {
  std::vector<Document> entries;
  if (request.database() != "admin" || !request.services().settings.list_account_collections) {
    return entries;
  }
  for (const std::string& name : account_collections(request.services())) {
    if (!may(request, {"admin", name}, {Action::find, Action::list_indexes})) continue;
    DocBuilder entry;
    entry.add("name", name).add("type", "collection");
    if (!name_only) entry.add("options", Document()).add("info", Document{{"readOnly", true}});
    entries.push_back(entry.finish());
  }
  return entries;
}

}  // namespace

Document describe_collection(const storage::CollectionInfo& info, std::string_view usual_layout,
                             bool name_only) {
  DocBuilder entry;
  entry.add("name", info.name.collection).add("type", info.type_name());
  if (name_only) return entry.finish();
  const bool is_usual_layout = mapper::name_of(info.layout()) == usual_layout;
  entry.add("options", is_usual_layout ? storage::in_layout(info.options, mapper::LayoutKind::paths)
                                       : info.options);
  const bool shows_uuid = !info.is_view_or_mapped() && !info.is_time_series();
  entry.add("info",
            Document{{"readOnly", info.is_view_or_mapped() && !info.is_writable_mapping()},
                     {"uuid", shows_uuid ? info.uuid : Value()},
                     {"layout", info.options["layout"]},
                     {"conversion", info.conversion.empty() ? Value() : Value(info.conversion)}});
  if (info.has_id_index()) entry.add("idIndex", info.primary_index());
  return entry.finish();
}

void commands::list_collections(Request& request, DocBuilder& reply) {
  const Options options = request.options(list_collections_options);
  const int64_t batch_size = first_batch_size(options["cursor"]);
  const query::Filter filter = filter_of(request, options);

  std::vector<Document> entries;
  const bool is_for_dump =
      application_name(request.client().metadata).identical(Value("mongodump"));
  for (auto& info : candidates_for(request, options.document("filter"))) {
    if (!may_see(request, info.name.database, info.name.collection)) continue;
    if (is_for_dump) info.options = query::with_own_options_in_comment(info.options);
    Document entry =
        describe_collection(info, request.services().settings.layout, options.flag("nameOnly"));
    if (filter.matches(entry)) entries.push_back(std::move(entry));
  }
  for (Document& entry : account_entries(request, options.flag("nameOnly"))) {
    if (filter.matches(entry)) entries.push_back(std::move(entry));
  }
  if (is_oplog(request.services(), {request.database(), "oplog.rs"}) &&
      may_see(request, "local", "oplog.rs")) {
    DocBuilder oplog;
    oplog.add("name", "oplog.rs").add("type", "collection");
    if (!options.flag("nameOnly")) {
      oplog.add("options", Document{{"capped", true}}).add("info", Document{{"readOnly", true}});
    }
    Document entry = oplog.finish();
    if (filter.matches(entry)) entries.push_back(std::move(entry));
  }
  const auto count = static_cast<int64_t>(entries.size());
  const bool sized = !options.document("cursor")["batchSize"].is_nullish();
  reply_with_cursor(request, query::stream_of(std::move(entries)),
                    {.name = {request.database(), "$cmd.listCollections"},
                     .batch_size = sized ? batch_size : count,
                     .limit = count},
                    reply);
}

void commands::list_databases(Request& request, DocBuilder& reply) {
  const Options options = request.options(list_databases_options);
  const query::Filter filter = filter_of(request, options);
  const bool name_only = options.flag("nameOnly");

  ArrayBuilder entries;
  int64_t total = 0;
  for (const auto& [name, size] : database_sizes(request, name_only)) {
    const bool is_empty = !size && name != "admin";  // which always has system.version
    const Document entry =
        name_only ? Document{{"name", name}}
                  : Document{{"name", name}, {"sizeOnDisk", size.value_or(0)}, {"empty", is_empty}};
    if (!may_see(request, name) || !filter.matches(entry)) continue;
    entries.add(entry);
    total += size.value_or(0);
  }
  reply.add("databases", entries.finish());
  if (!name_only) reply.add("totalSize", total).add("totalSizeMb", total / (1024 * 1024));
}

}  // namespace shale::server
