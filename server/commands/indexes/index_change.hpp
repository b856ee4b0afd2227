#pragma once

#include "server/request.hpp"

namespace shale::server {

// Carries out collMod's `index` option, and adds the old and new values to the reply.
void change_index(Request& request, const storage::CollectionInfo& info, DocView option,
                  DocBuilder& reply);

// Throws what change_index() would for an option that makes an index unique, and changes nothing.
void try_index_change(Request& request, const storage::CollectionInfo& info, DocView option);

}  // namespace shale::server
