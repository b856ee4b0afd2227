#include "mapper/shape.hpp"

#include <algorithm>

namespace shale::mapper {

Shape::Shape(const Layout& layout, const query::Dependencies& needs)
    : nodes_(layout.nodes().size()) {
  for (const Node& node : layout.nodes()) nodes_[node.id].keys.resize(node.keys.size());
  nodes_[0].is_read = true;
  if (needs.whole_document) {
    add_whole(layout, layout.root());
  } else {
    for (const query::Path& path : needs.paths) add_path(layout, layout.root(), path, 0);
  }
  for (const Node& node : layout.nodes()) {
    Part& part = nodes_[node.id];
    for (const Key& key : node.keys) {
      if (!part.keys[key.ordinal]) continue;
      if (key.whole != none) part.columns.push_back(key.whole);
      std::copy_if(key.columns.begin(), key.columns.end(), std::back_inserter(part.columns),
                   [](int column) { return column != none; });
    }
  }
}

size_t Shape::table_count() const {
  return std::count_if(nodes_.begin(), nodes_.end(), [](const Part& part) { return part.is_read; });
}

void Shape::add_whole(const Layout& layout, const Node& node) {
  nodes_[node.id].is_read = true;
  nodes_[node.id].keys.assign(node.keys.size(), true);
  for (const int child : node.children) add_whole(layout, layout.node(child));
}

void Shape::add_path(const Layout& layout, const Node& node, const query::Path& path,
                     size_t depth) {
  // A number may be a position in an array, and then the rest of the path starts one level lower.
  if (depth == path.size() || (depth > 0 && query::array_position(path[depth]))) {
    return add_whole(layout, node);
  }
  nodes_[node.id].is_read = true;
  const auto follow = [&](const Key* key, size_t next_depth) {
    if (key == nullptr) return;
    nodes_[node.id].keys[key->ordinal] = true;
    if (const Node* child = layout.child(key)) add_path(layout, *child, path, next_depth);
  };
  follow(node.find(path[depth]), depth + 1);
  // Without their cells, scalars and inner arrays would be taken for empty subdocuments.
  follow(node.element(), depth);
}

size_t Shape::column_count() const {
  size_t count = table_count();
  for (const Part& part : nodes_) count += part.columns.size();
  return count;
}

}  // namespace shale::mapper
