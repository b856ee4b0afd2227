#pragma once

// How a layout's tables and columns are written in statements. A table's alias is "t" and its
// node's id, so fragments that were made apart agree on it.

#include "mapper/layout.hpp"
#include "translator/sql.hpp"

namespace shale::translator {

using mapper::Key;
using mapper::Layout;
using mapper::Node;

// shop.book_author t1
Sql table(const Node& node);
// t1.name_s
Sql column(const Node& node, std::string_view name);
Sql column(const Node& node, int position);
// t1.did
Sql document_key(const Node& node);

// t2.did = t1.did AND t2.pid = t1.rid
Sql joins_parent(const Layout& layout, const Node& node);
// t2.did = t0.did
Sql same_document(const Node& node, const Node& other);

}  // namespace shale::translator
