#include <set>

#include "server/commands/collections/handlers.hpp"
#include "server/commands/collections/lookup.hpp"
#include "server/commands/collections/md5.hpp"
#include "server/services.hpp"
#include "storage/admin.hpp"
#include "storage/collection.hpp"

namespace shale::server {
namespace {

constexpr Option db_hash_options[] = {{"collections", Type::array}};

// MongoDB's hash, so that a copy can be checked against its original: that of the documents' bytes
// in the order of _id, or in natural order if the collection is capped.
std::string hash_collection(Request& request, const CollectionInfo& info) {
  query::Selection selection{.context = request.context({}, &info)};
  if (!info.is_capped()) selection.sort = {{query::Path("_id")}};
  const query::StreamPtr documents =
      storage::Collection(request.op(), info.name).find(std::move(selection));
  Md5 hash;
  while (const std::optional<Document> next = documents->next()) hash.add(next->bytes());
  return hash.finish();
}

}  // namespace

void commands::db_hash(Request& request, DocBuilder& reply) {
  std::set<std::string_view> wanted;
  for (const Element name : request.options(db_hash_options).document("collections")) {
    if (!name.value.is_string()) fail(code::bad_value, "collections entries have to be strings");
    wanted.insert(name.value.as_string());
  }

  DocBuilder hashes;
  DocBuilder uuids;
  ArrayBuilder capped;
  Md5 overall;
  for (const auto& info : storage::list_collections(*request.op(), request.database())) {
    const std::string& name = info.name.collection;
    if (info.is_view_or_mapped() || (!wanted.empty() && !wanted.contains(name))) continue;
    const std::string hash = hash_collection(request, info);
    hashes.add(name, hash);
    uuids.add(name, info.uuid);
    if (info.is_capped()) capped.add(name);
    overall.add(hash);
  }
  const auto elapsed = Request::Clock::now() - request.received();
  reply.add("host", request.services().advertised)
      .add("collections", hashes.finish())
      .add("capped", capped.finish())
      .add("uuids", uuids.finish())
      .add("md5", overall.finish())
      .add("timeMillis", std::chrono::duration_cast<std::chrono::milliseconds>(elapsed).count());
}

}  // namespace shale::server
