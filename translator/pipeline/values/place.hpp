#pragma once

#include <optional>

#include "translator/tables.hpp"

namespace shale::translator {

// Where a stored value is, whatever its type. Places are only made for values that cannot be in
// overflow, so the columns tell all.
struct Place {
  static Place document(const Layout& layout) { return {&layout, &layout.root(), nullptr, true}; }

  bool may_be_array() const;
  // The place of one of its fields. Nothing if an array or overflow may be in the way.
  std::optional<Place> field(std::string_view name) const;
  bool has(mapper::Mark::Kind kind) const { return key != nullptr && key->has(kind); }

  const Layout* layout;
  const Node* node;
  // The key of its columns. Null if it has none; unless it is a row, it is then always missing.
  const Key* key;
  // Whether it is a whole row of the node: the document, or an unwound element.
  bool is_row = false;
};

}  // namespace shale::translator
