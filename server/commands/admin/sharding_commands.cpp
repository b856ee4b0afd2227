// Sharding, which is done by Citus.

#include <algorithm>
#include "document/compare.hpp"
#include "document/number.hpp"
#include "query/index/conflicts.hpp"
#include "query/index/definition.hpp"
#include "query/index/key_pattern.hpp"
#include "server/commands/collections/lookup.hpp"
#include "server/commands/families.hpp"
#include "server/commands/oplog/oplog.hpp"
#include "server/names.hpp"
#include "storage/admin.hpp"

namespace shale::server {
namespace {

constexpr Option shard_options[] = {
    {"shardCollection", Type::string},
    {.name = "key", .types = Type::object, .required = true},
    {"unique", Type::boolean},
    {.name = "numInitialChunks", .types = TypeSet::numbers(), .min = 0, .max = 8192},
};

void check_shard_key(DocView key) {
  for (const auto [field, value] : key) {
    if (exact_int32(value) == 1 || value.identical(Value("hashed"))) continue;
    fail(code::bad_value, "the shard key's field '{}' must be 1 or \"hashed\"", field);
  }
  if (query::check_key_pattern(key) == query::IndexType::wildcard) {
    fail(code::bad_value, "a shard key cannot be a wildcard");
  }
}

// As in MongoDB, the key gets an index unless one starts with it. _id always has one.
void index_shard_key(Request& request, const CollectionInfo& info, DocView key, bool is_unique) {
  if (key.count() == 1 && key.contains("_id")) return;
  std::string name;
  for (const auto [field, value] : key) {
    name +=
        fmt::format("{}{}_{}", name.empty() ? "" : "_", field, value.is_string() ? "hashed" : "1");
  }
  const Document spec = query::define_index(
      Document{{"key", key}, {"name", name}, {"unique", is_unique}}, info.collator.get(), true);
  const auto serves = [&](const Document& index) {
    const DocView pattern = index["key"].as_document();
    if (is_unique)
      return index.contains("unique") && document::compare(index["key"], key.as_value()) == 0;
    return std::mismatch(key.begin(), key.end(), pattern.begin(), pattern.end(),
                         [](Element left, Element right) {
                           return left.key == right.key &&
                                  document::compare(left.value, right.value) == 0;
                         })
               .first == key.end();
  };
  storage::create_indexes(*request.op(), info.name, [&](const std::vector<Document>& existing) {
    if (std::any_of(existing.begin(), existing.end(), serves)) return std::vector<Document>();
    return query::new_indexes(existing, std::vector{spec});
  });
}

void shard_collection(Request& request, DocBuilder& reply) {
  const Options options = request.options(shard_options);
  const Namespace name = parse_namespace(options.string("shardCollection"));
  const DocView key = options.document("key");
  check_writable(name);
  refuse_oplog_write(request.services(), name);
  check_shard_key(key);
  storage::OperationContext& op = *request.op();
  storage::list_workers(op);  // without Citus, nothing is created
  storage::create_collection(op, name, {});
  const std::optional<CollectionInfo> info = storage::find_collection(op, name);
  if (info && !info->is_view_or_mapped() && !info->is_capped() && !info->is_sharded()) {
    index_shard_key(request, *info, key, options.flag("unique"));
  }
  storage::shard_collection(op, name, key, static_cast<int>(options.integer("numInitialChunks")));
  reply.add("collectionsharded", name.full_name());
}

// As in MongoDB, a database needs no preparing. This tells whether sharding is to be had.
void enable_sharding(Request& request, DocBuilder& /*reply*/) {
  storage::list_workers(*request.op());
}

void list_shards(Request& request, DocBuilder& reply) {
  ArrayBuilder shards;
  for (const storage::Worker& worker : storage::list_workers(*request.op())) {
    shards.add(Document{
        {"_id", fmt::format("group{}", worker.group)}, {"host", worker.address}, {"state", 1}});
  }
  reply.add("shards", shards.finish());
}

constexpr Command sharding_rows[] = {
    {.name = "enableSharding",
     .run = enable_sharding,
     .needs = needs::enable_sharding,
     .traits = trait::admin_only | trait::write_concern,
     .help = "Succeeds if PostgreSQL has Citus"},
    {.name = "listShards",
     .run = list_shards,
     .needs = needs::on_cluster<Action::list_shards>,
     .traits = trait::admin_only,
     .help = "Lists the workers of Citus"},
    {.name = "shardCollection",
     .run = shard_collection,
     .needs = needs::shard_collection,
     .traits = trait::admin_only | trait::write_concern,
     .help = "Spreads a collection over the workers of Citus"},
};

}  // namespace

Family sharding_commands() {
  return sharding_rows;
}

}  // namespace shale::server
