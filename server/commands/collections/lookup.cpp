#include "server/commands/collections/lookup.hpp"

#include "storage/admin.hpp"

namespace shale::server {
namespace {

constexpr size_t uuid_bytes = 16;

[[noreturn]] void fail_mismatch(Request& request, const Namespace& name, ValueView uuid) {
  Value actual = Value::null();
  for (const CollectionInfo& info : storage::list_collections(*request.op(), name.database)) {
    if (!info.is_view_or_mapped() && info.uuid.identical(uuid)) actual = info.name.collection;
  }
  throw Error(code::collection_uuid_mismatch, "Collection UUID does not match that specified",
              {{"db", name.database},
               {"collectionUUID", uuid},
               {"expectedCollection", name.collection},
               {"actualCollection", actual}});
}

}  // namespace

std::optional<CollectionInfo> look_up(Request& request, const Namespace& name, ValueView uuid) {
  std::optional<CollectionInfo> info = storage::find_collection(*request.op(), name);
  if (uuid.is_missing()) return info;
  const document::Binary binary = uuid.as_binary();
  if (binary.subtype != document::Binary::uuid) fail(code::type_mismatch, "a UUID has subtype 4");
  if (binary.bytes.size() != uuid_bytes) fail(code::invalid_uuid, "a UUID has 16 bytes");
  if (!info || info->is_view_or_mapped() || !info->uuid.identical(uuid))
    fail_mismatch(request, name, uuid);
  return info;
}

CollectionInfo require_collection(Request& request, const Namespace& name, ValueView uuid) {
  std::optional<CollectionInfo> info = look_up(request, name, uuid);
  if (!info) fail(code::namespace_not_found, "ns does not exist: {}", name.full_name());
  refuse_view(*info);
  return std::move(*info);
}

void refuse_view(const CollectionInfo& info) {
  if (!info.is_view_or_mapped()) return;
  fail(code::command_not_supported_on_view, "Namespace {} is a view, not a collection",
       info.name.full_name());
}

}  // namespace shale::server
