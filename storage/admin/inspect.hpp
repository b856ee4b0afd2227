#pragma once

#include <functional>

#include "storage/catalog/state.hpp"
#include "storage/work.hpp"

namespace shale::storage {

// Runs `read` on one snapshot of a collection and its catalog. False if it is a view or missing.
bool inspect_collection(Session& session, const Namespace& name,
                        const std::function<void(Work&, const CollectionState&)>& read);

}  // namespace shale::storage
