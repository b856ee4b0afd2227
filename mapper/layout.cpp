#include "mapper/layout.hpp"

#include <algorithm>
#include <utility>

#include "mapper/names.hpp"

namespace shale::mapper {

using Kind = Mark::Kind;

const Key* Node::find(std::string_view name) const {
  const auto found = ordinals_.find(name);
  return found == ordinals_.end() ? nullptr : &keys[found->second];
}

bool Node::may_overflow(const Key* key) const {
  if (key == nullptr) return unlisted_from_.has_value();
  return key->has(Kind::overflow) || key->has(Kind::pending) ||
         (unlisted_from_ && key->ordinal >= *unlisted_from_);
}

bool Node::may_overflow(std::string_view name) const {
  return may_overflow(find(name)) || (has_data_keys_ && looks_like_data(name));
}

bool Node::element_may_overflow() const {
  return may_overflow(element());
}

bool deserves_listing(std::string_view name, Pin::Storage pin) {
  return pin == Pin::Storage::automatic ? !looks_like_data(name) : is_nameable(name);
}

bool Layout::is_singular(const Node& node) const {
  return node.is_root() || (!parent_key(node).has(Kind::array) && is_singular(nodes_[node.parent]));
}

std::optional<std::pair<const Node*, const Key*>> Layout::locate(const query::Path& path) const {
  const Node* node = nullptr;
  const Key* key = nullptr;
  for (const std::string& part : path) {
    node = node == nullptr ? &root() : child(key);
    key = node == nullptr ? nullptr : node->find(part);
    if (key == nullptr) return std::nullopt;
  }
  if (key == nullptr) return std::nullopt;
  return std::pair(node, key);
}

Pin::Storage Layout::pin(const query::Path& path, std::optional<std::string_view> name) const {
  Pin::Storage storage = Pin::Storage::automatic;
  for (const Pin& pin : pins) {
    const bool leads_to_pin = pin.path.size() > path.size() && pin.path.starts_with(path) &&
                              name == pin.path[path.size()];
    if (pin.storage == Pin::Storage::whole) {
      if (leads_to_pin && pin.path.size() == path.size() + 1) return pin.storage;
    } else if (leads_to_pin || path.starts_with(pin.path)) {
      storage = pin.storage;
    }
  }
  return storage;
}

bool Layout::has_room_for_key(const Node& node, Pin::Storage pin) const {
  return std::cmp_less(node.keys.size(), pin == Pin::Storage::automatic ? budget.columns_per_table
                                                                        : Budget::most_columns);
}

bool Layout::has_room_for_column(const Node& node, Pin::Storage pin) const {
  return std::cmp_less(node.columns.size(), pin == Pin::Storage::columns
                                                ? Budget::most_columns
                                                : budget.columns_per_table);
}

bool Layout::has_room_for_child(const Node& node, Pin::Storage pin) const {
  if (pin == Pin::Storage::columns) return nodes_.size() < Budget::most_tables;
  return std::cmp_less(node.children.size(), budget.children_per_table) &&
         std::cmp_less(nodes_.size(), budget.tables_per_collection);
}

int Layout::add_node(int parent, int parent_key, std::string table, std::string relation) {
  Node node;
  node.id = static_cast<int>(nodes_.size());
  node.parent = parent;
  node.parent_key = parent_key;
  node.table = std::move(table);
  node.relation = std::move(relation);
  if (parent != none) {
    Node& above = nodes_[parent];
    Key& key = above.keys[parent_key];
    std::vector<std::string> parts(above.path.begin(), above.path.end());
    if (!key.is_element) parts.push_back(key.name);
    node.path = query::Path(std::move(parts));
    node.join.push_back({"did", {"did"}});
    if (!above.is_root()) node.join.push_back({"pid", {"rid"}});
    key.child = node.id;
    above.children.push_back(node.id);
  }
  nodes_.push_back(std::move(node));
  return nodes_.back().id;
}

int Layout::add_key(int node, std::optional<std::string_view> name) {
  Node& owner = nodes_[node];
  Key key{.name = std::string(name.value_or("")),
          .is_element = !name,
          .ordinal = static_cast<int>(owner.keys.size())};
  key.columns.fill(none);
  if (name) {
    owner.ordinals_.emplace(key.name, key.ordinal);
  } else {
    owner.element_ = key.ordinal;
  }
  owner.keys.push_back(std::move(key));
  return owner.keys.back().ordinal;
}

int Layout::add_column(int node, Column column) {
  Node& owner = nodes_[node];
  const auto position = static_cast<int16_t>(owner.columns.size());
  if (column.is_whole()) {
    owner.keys[column.key].whole = position;
    add_mark({Kind::overflow, node, column.key});
  } else {
    owner.keys[column.key].columns[static_cast<size_t>(column.type)] = position;
  }
  if (column.type == ColumnType::marker) owner.constant_markers.push_back(position);
  owner.columns.push_back(std::move(column));
  return position;
}

void Layout::set_mapped(int node, std::string relation, std::vector<JoinColumn> join,
                        MappedTable table) {
  nodes_[node].relation = std::move(relation);
  nodes_[node].join = std::move(join);
  nodes_[node].mapped = std::move(table);
}

void Layout::add_mark(Mark mark, bool draining) {
  marks_.insert(mark);
  (draining ? draining_marks_ : settled_marks_).insert(mark);
  if (mark.kind <= Kind::inexact || mark.kind == Kind::absent) {
    Key& key = nodes_[mark.subject].keys[mark.target];
    key.marks |= Key::bit(mark.kind);
    if (!draining) key.settled_marks |= Key::bit(mark.kind);
    if (mark.kind == Kind::absent)
      std::erase(nodes_[mark.subject].constant_markers, key.column(ColumnType::marker));
  } else if (mark.kind == Kind::unlisted_keys) {
    std::optional<int>& from = nodes_[mark.subject].unlisted_from_;
    from = std::min(from.value_or(mark.target), mark.target);
  } else if (mark.kind == Kind::data_keys) {
    nodes_[mark.subject].has_data_keys_ = true;
  }
}

void Layout::add_marks_of(const Layout& older) {
  for (const Mark& mark : older.marks_) add_mark(mark, !older.settled_marks_.contains(mark));
}

bool Layout::is_settled(Mark mark) const {
  if (mark.kind != Kind::unlisted_keys) return settled_marks_.contains(mark);
  // One with a lower target covers more keys.
  const auto lowest = settled_marks_.lower_bound({mark.kind, mark.subject, 0});
  return lowest != settled_marks_.end() && *lowest <= mark;
}

}  // namespace shale::mapper
