#pragma once

#include <string>
#include <vector>

#include "storage/catalog/collection_info.hpp"
#include "storage/transaction/operation_context.hpp"

namespace shale::storage {

// A mapping of one of the users' tables, with those that foreign keys tie to it. Without a `key`,
// it takes the primary key.
Document propose_mapping(OperationContext& op, const std::string& schema, const std::string& table,
                         const std::vector<std::string>& key, bool is_writable);

// Throws unless the mapping's tables still have the triggers that record their changes.
void check_watchable_mapping(OperationContext& op, const CollectionInfo& info);

}  // namespace shale::storage
