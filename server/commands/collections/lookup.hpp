#pragma once

// Finding the collection that an administrative command is about.

#include <optional>

#include "server/request.hpp"

namespace shale::server {

using storage::CollectionInfo;

// Asks that the name be that of the collection with this UUID.
constexpr Option collection_uuid_option{"collectionUUID", Type::binary};

// The collection or view, if there is one. Throws CollectionUUIDMismatch if `uuid` is given and is
// not its UUID.
std::optional<CollectionInfo> look_up(Request& request, const Namespace& name, ValueView uuid = {});

// The same, but throws NamespaceNotFound, and CommandNotSupportedOnView for a view.
CollectionInfo require_collection(Request& request, const Namespace& name, ValueView uuid = {});

// Throws CommandNotSupportedOnView for a view or a mapped collection.
void refuse_view(const CollectionInfo& info);

}  // namespace shale::server
