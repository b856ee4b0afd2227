#include "translator/pipeline/values/place.hpp"

namespace shale::translator {

bool Place::may_be_array() const {
  return has(mapper::Mark::Kind::array);
}

std::optional<Place> Place::field(std::string_view name) const {
  if (may_be_array()) return std::nullopt;
  const Node* owner = is_row ? node : layout->child(key);
  if (owner == nullptr) return Place{layout, node, nullptr};
  if (owner->may_overflow(name)) return std::nullopt;
  return Place{layout, owner, owner->find(name)};
}

}  // namespace shale::translator
