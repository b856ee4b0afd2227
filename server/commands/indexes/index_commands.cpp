#include <algorithm>

#include "document/number.hpp"
#include "query/index/conflicts.hpp"
#include "query/index/definition.hpp"
#include "query/index/index_spec.hpp"
#include "server/commands/aggregate/derived/derived_collections.hpp"
#include "server/commands/collections/kinds.hpp"
#include "server/commands/collections/lookup.hpp"
#include "server/commands/families.hpp"
#include "server/commands/indexes/index_lookup.hpp"
#include "server/commands/oplog/oplog.hpp"
#include "server/concerns.hpp"
#include "server/cursors/cursor.hpp"
#include "server/names.hpp"
#include "server/replica_set.hpp"
#include "storage/catalog/key_checks.hpp"
#include "storage/maintenance/reindex.hpp"

namespace shale::server {
namespace {

constexpr ErrorCode drop_clustered_index{5979800};

constexpr Option create_options[] = {
    {"indexes", Type::array},
    {"ignoreUnknownIndexOptions", lenient_flag},
    {"commitQuorum", TypeSet::numbers() | Type::string},
    collection_uuid_option,
};

constexpr Option list_options[] = {
    {"cursor", Type::object},
    {"includeBuildUUIDs", lenient_flag},
    {"includeIndexBuildInfo", lenient_flag},
};

constexpr Option drop_options[] = {
    {"index", {Type::string, Type::object, Type::array}, true},
    collection_uuid_option,
};

std::vector<Document> wanted_indexes(Request& request, const Options& options,
                                     const CollectionInfo* info) {
  std::vector<Document> specs;
  for (const DocView given : request.documents("indexes")) {
    const Document known = options.flag("ignoreUnknownIndexOptions")
                               ? query::without_unknown_options(given)
                               : request.keep(given);
    const Document& spec = specs.emplace_back(define_index_for(info, known));
    if (document::is_truthy(request.body()["apiStrict"]) && !query::is_in_stable_api(spec)) {
      fail(code::api_strict_error, "text and sparse indexes cannot be created with apiStrict");
    }
  }
  if (specs.empty()) fail(code::bad_value, "Must specify at least one index to create");
  return specs;
}

void create_indexes(Request& request, DocBuilder& reply) {
  const Namespace name = request.target();
  const Options options = request.options(create_options);
  check_writable(name);
  refuse_oplog_write(request.services(), name);
  if (options.has("commitQuorum"))
    check_commit_quorum(options["commitQuorum"], !is_standalone(request.services()));
  const std::optional<CollectionInfo> info = look_up(request, name, options["collectionUUID"]);
  const auto wanted = wanted_indexes(request, options, info ? &*info : nullptr);
  for (const Document& spec : wanted) check_may_hide(name, spec);
  if (info) {
    refuse_view(*info);
  } else {
    // Specs that clash with each other must not leave an empty collection behind.
    query::new_indexes(std::vector{query::id_index_spec(nullptr)}, wanted);
    // Another client's collection may have another collation.
    if (!storage::create_collection(*request.op(), name, {})) {
      return create_indexes(request, reply);
    }
  }

  size_t before = 0;
  std::vector<Document> added;
  storage::create_indexes(*request.op(), name, [&](const std::vector<Document>& existing) {
    before = existing.size() - (!info || info->has_id_index() ? 0 : 1);
    return added = query::new_indexes(existing, wanted);
  });
  reply.add("numIndexesBefore", static_cast<int32_t>(before))
      .add("numIndexesAfter", static_cast<int32_t>(before + added.size()));
  if (!info || !added.empty()) reply.add("createdCollectionAutomatically", !info);
  if (added.size() < wanted.size()) {
    reply.add("note", added.empty() ? "all indexes already exist" : "index already exists");
  }
}

void list_indexes(Request& request, DocBuilder& reply) {
  const Namespace name = request.target();
  const Options options = request.options(list_options);
  const int64_t batch_size = first_batch_size(options["cursor"]);
  const bool wrapped = options.flag("includeIndexBuildInfo");
  if (wrapped && options.flag("includeBuildUUIDs")) {
    fail(code::invalid_options, "includeBuildUUIDs and includeIndexBuildInfo cannot both be set");
  }
  std::vector<Document> specs;
  // mongodump takes a collection without a list of indexes for one that was dropped.
  if (!is_account_collection(name)) {
    require_collection(request, name);
    for (const storage::IndexInfo& index : storage::list_indexes(*request.op(), name)) {
      specs.push_back(wrapped ? Document{{"spec", index.spec}} : index.spec);
    }
  }
  const auto count = static_cast<int64_t>(specs.size());
  reply_with_cursor(request, query::stream_of(std::move(specs)),
                    {.name = name, .batch_size = batch_size, .limit = count}, reply);
}

// `wanted` is a name, a key pattern or an array of names.
std::vector<std::string> names_to_drop(std::span<const storage::IndexInfo> indexes,
                                       ValueView wanted) {
  std::vector<ValueView> identifiers = {wanted};
  if (wanted.is_array()) {
    identifiers.clear();
    for (const auto [position, name] : wanted.as_document()) {
      document::require_type("dropIndexes.index", position, name, Type::string);
      identifiers.push_back(name);
    }
  }
  if (identifiers.size() == 1 && identifiers[0].identical(Value("*"))) {
    return secondary_index_names(indexes);
  }
  std::vector<std::string> names;
  for (const ValueView identifier : identifiers) {
    const Document& spec = find_index(indexes, identifier);
    const std::string_view name = spec["name"].as_string();
    if (spec.contains("clustered")) fail(drop_clustered_index, "cannot drop the clustered index");
    if (name == query::id_index_name) fail(code::invalid_options, "cannot drop _id index");
    if (std::find(names.begin(), names.end(), name) != names.end()) {
      fail(code::index_not_found, "the index [{}] is named twice", name);
    }
    names.emplace_back(name);
  }
  return names;
}

void drop_indexes(Request& request, DocBuilder& reply) {
  const Namespace name = request.target();
  const Options options = request.options(drop_options);
  const CollectionInfo info = require_collection(request, name, options["collectionUUID"]);
  const auto indexes = storage::list_indexes(*request.op(), name);
  storage::drop_indexes(*request.op(), name, names_to_drop(indexes, options["index"]));
  reply.add("nIndexesWas", static_cast<int32_t>(indexes.size()) - (info.is_clustered() ? 1 : 0));
  if (options.string("index") == "*") reply.add("msg", "non-_id indexes dropped for collection");
}

void re_index(Request& request, DocBuilder& reply) {
  const Namespace name = request.target();
  require_collection(request, name);
  storage::rebuild_indexes(*request.op(), name);
  ArrayBuilder specs;
  for (const auto& index : storage::list_indexes(*request.op(), name)) specs.add(index.spec);
  const auto count = static_cast<int32_t>(specs.count());
  reply.add("nIndexesWas", count).add("nIndexes", count).add("indexes", specs.finish());
}

void list_outdated_indexes(Request& request, DocBuilder& reply) {
  request.options({});
  ArrayBuilder outdated;
  ArrayBuilder unchecked;
  for (const storage::KeyCheck& check : storage::list_key_checks(*request.op())) {
    (check.is_outdated ? outdated : unchecked)
        .add(Document{{"db", check.collection.database},
                      {"collection", check.collection.collection},
                      {check.is_search_index() ? "searchIndex" : "index", check.index_name()}});
  }
  reply.add("outdated", outdated.finish()).add("unchecked", unchecked.finish());
}

constexpr Command rows[] = {
    {.name = "createIndexes",
     .run = create_indexes,
     .needs = needs::on_collection<Action::create_index>,
     .traits = trait::write_concern | trait::stable_api | trait::in_transaction,
     .help = "Builds indexes, while writes go on"},
    {.name = "dropIndexes",
     .run = drop_indexes,
     .needs = needs::on_collection<Action::drop_index>,
     .traits = trait::write_concern | trait::stable_api,
     .alias = "deleteIndexes",
     .help = "Drops indexes"},
    {.name = "listIndexes",
     .run = list_indexes,
     .needs = needs::on_collection<Action::list_indexes>,
     .traits = trait::stable_api,
     .help = "Lists a collection's indexes"},
    {.name = "listOutdatedIndexes",
     .run = list_outdated_indexes,
     .needs = needs::on_cluster<Action::server_status, Action::list_databases>,
     .traits = trait::admin_only,
     .help = "Lists the indexes to rebuild because a library gives other keys"},
    {.name = "reIndex",
     .run = re_index,
     .needs = needs::on_collection<Action::re_index>,
     .help = "Makes a collection's index keys anew"},
};

}  // namespace

Family index_commands() {
  return rows;
}

}  // namespace shale::server
