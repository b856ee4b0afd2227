#include "query/projection/tree.hpp"

namespace shale::query::projection {

Node::Collision Node::add(const Path& path, size_t leaf_entry, bool computed) {
  Node* node = this;
  bool is_new = false;
  for (const std::string& part : path) {
    if (node->entry) return Collision::with_prefix;
    node->computes |= computed;
    const auto [place, added] = node->places.try_emplace(part, node->children.size());
    if (added) node->children.push_back({.key = part});
    node = &node->children[place->second];
    is_new = added;
  }
  if (!is_new) return Collision::with_same_or_longer;
  node->entry = leaf_entry;
  node->computes = computed;
  return Collision::none;
}

}  // namespace shale::query::projection
