#include "mapper/growth.hpp"

#include <algorithm>
#include <map>
#include <unordered_map>

#include "mapper/names.hpp"

namespace shale::mapper {
namespace {

// How one key is used in the objects of one node.
struct Usage {
  std::optional<std::string_view> name;  // absent for array elements
  Pin::Storage pin;
  size_t count = 0;
  size_t bytes = 0;
  std::array<size_t, column_type_count> by_type{};
  std::vector<ValueView> containers;  // those that are not empty
};

// The uses of a node's keys in some of its containers, in order of first appearance.
class Survey {
 public:
  Survey(const Layout& layout, const Node& node) : layout_(layout), node_(node) {}

  std::vector<Usage> run(std::span<const ValueView> containers) && {
    for (const ValueView container : containers) {
      if (container.is_object()) {
        add_fields(container.as_document());
        continue;
      }
      for (const Element element : container.as_document()) {
        element.value.is_object() ? add_fields(element.value.as_document())
                                  : add(std::nullopt, element.value);
      }
    }
    return std::move(usages_);
  }

 private:
  void add_fields(DocView fields) {
    for (const auto [name, value] : fields) add(name, value);
  }

  void add(std::optional<std::string_view> name, ValueView value) {
    auto found = positions_.find(name);
    if (found == positions_.end()) {
      const Pin::Storage pin = layout_.pin(node_.path, name);
      if (name && node_.find(*name) == nullptr && !deserves_listing(*name, pin)) return;
      found = positions_.emplace(name, usages_.size()).first;
      usages_.push_back({name, pin});
    }
    Usage& usage = usages_[found->second];
    ++usage.count;
    usage.bytes += value.bytes().size();
    const std::optional<ColumnType> type = column_type_for(value);
    if (!type || usage.pin == Pin::Storage::whole) return;
    ++usage.by_type[static_cast<size_t>(*type)];
    if (value.is_container() && !value.as_document().empty()) usage.containers.push_back(value);
  }

  const Layout& layout_;
  const Node& node_;
  std::vector<Usage> usages_;
  std::unordered_map<std::optional<std::string_view>, size_t> positions_;
};

// Something that the budget may allow: a key, or a column of one.
struct Wish {
  const Usage* usage;
  size_t count;
  ColumnType type{};
};

// Keeps the `room` most frequent wishes, and those that are pinned, in their order.
void keep_frequent(std::vector<Wish>& wishes, int room) {
  std::vector<Wish*> ranking;
  for (Wish& wish : wishes) ranking.push_back(&wish);
  std::stable_sort(ranking.begin(), ranking.end(),
                   [](const Wish* left, const Wish* right) { return left->count > right->count; });
  for (Wish* wish : ranking) {
    if (room-- <= 0 && wish->usage->pin == Pin::Storage::automatic) wish->count = 0;
  }
  std::erase_if(wishes, [](const Wish& wish) { return wish.count == 0; });
}

// To reach a column, PostgreSQL steps over all before it, so long values go last. Fixed widths go
// by falling alignment, which leaves no padding between them.
size_t place_in_row(const Wish& wish) {
  switch (wish.type) {
    case ColumnType::int64:
    case ColumnType::float64:
    case ColumnType::date: return 0;
    case ColumnType::int32: return 1;
    default:
      return 2 + (facts(wish.type).variable_width ? wish.usage->bytes / wish.usage->count : 0);
  }
}

class Grower {
 public:
  Grower(const Layout& layout, const GrowthRules& rules)
      : layout_(layout), rules_(rules), old_nodes_(static_cast<int>(layout.nodes().size())) {}

  Layout run(std::span<const DocView> documents) && {
    std::vector<ValueView> roots;
    for (const DocView document : documents) roots.push_back(document.as_value());
    grow_node(0, roots);
    while (!branches_.empty()) {
      const Branch branch = std::move(branches_.extract(branches_.begin()).mapped());
      if (const int child = find_or_add_child(branch); child != none) {
        grow_node(child, branch.containers);
      }
    }
    return std::move(layout_);
  }

 private:
  // A key whose containers are still to be surveyed.
  struct Branch {
    int node;
    int key;
    Pin::Storage pin;
    std::vector<ValueView> containers;
  };

  const Key* key_of(int node, const Usage& usage) const {
    return usage.name ? layout_.node(node).find(*usage.name) : layout_.node(node).element();
  }

  int room(size_t used) const { return layout_.budget.columns_per_table - static_cast<int>(used); }

  void grow_node(int node, std::span<const ValueView> containers) {
    std::vector<Usage> usages = Survey(layout_, layout_.node(node)).run(containers);
    add_keys(node, usages);
    if (node >= old_nodes_ || rules_.may_alter) add_columns(node, usages);
    for (Usage& usage : usages) {
      const Key* key = key_of(node, usage);
      if (key == nullptr || usage.containers.empty()) continue;
      if (key->column(ColumnType::marker) == none &&
          !layout_.has_room_for_column(layout_.node(node), usage.pin)) {
        continue;
      }
      const size_t count = usage.containers.size();
      branches_.emplace(count, Branch{node, key->ordinal, usage.pin, std::move(usage.containers)});
    }
  }

  void add_keys(int node, const std::vector<Usage>& usages) {
    std::vector<Wish> wishes;
    for (const Usage& usage : usages) {
      if (key_of(node, usage) == nullptr) wishes.push_back({&usage, usage.count});
    }
    keep_frequent(wishes, room(layout_.node(node).keys.size()));
    for (const Wish& wish : wishes) {
      if (layout_.node(node).keys.size() == Budget::most_columns) break;
      layout_.add_key(node, wish.usage->name);
    }
  }

  void add_columns(int node, const std::vector<Usage>& usages) {
    std::vector<Wish> wishes;
    for (const Usage& usage : usages) {
      const Key* key = key_of(node, usage);
      for (size_t type = 0; key != nullptr && type < column_type_count; ++type) {
        if (usage.by_type[type] == 0 || key->columns[type] != none) continue;
        wishes.push_back({&usage, usage.by_type[type], static_cast<ColumnType>(type)});
      }
    }
    keep_frequent(wishes, room(layout_.node(node).columns.size()));
    std::stable_sort(wishes.begin(), wishes.end(), [](const Wish& left, const Wish& right) {
      return place_in_row(left) < place_in_row(right);
    });
    for (const Wish& wish : wishes) {
      if (layout_.node(node).columns.size() == Budget::most_columns) break;
      add_column(layout_.node(node), *key_of(node, *wish.usage), wish.type);
    }
  }

  void add_column(const Node& node, const Key& key, ColumnType type) {
    const auto is_taken = [&](const std::string& name) {
      return std::any_of(node.columns.begin(), node.columns.end(),
                         [&](const Column& column) { return column.name == name; });
    };
    const std::string stem = key.is_element ? "v" : snake_case(key.name);
    const std::string suffix{'_', facts(type).suffix};
    layout_.add_column(node.id, {unique_name(stem, suffix, is_taken), type, key.ordinal});
  }

  int find_or_add_child(const Branch& branch) {
    const Node& node = layout_.node(branch.node);
    const Key& key = node.keys[branch.key];
    if (key.child != none || !layout_.has_room_for_child(node, branch.pin)) return key.child;
    const auto is_taken = [&](const std::string& name) {
      return std::any_of(layout_.nodes().begin(), layout_.nodes().end(),
                         [&](const Node& other) { return other.table == name; }) ||
             rules_.is_name_taken(name);
    };
    return layout_.add_node(node.id, key.ordinal, child_table_name(node.table, key, is_taken), "");
  }

  Layout layout_;
  const GrowthRules& rules_;
  const int old_nodes_;
  // The most frequent first, and among equals the first seen.
  std::multimap<size_t, Branch, std::greater<>> branches_;
};

}  // namespace

Layout grow(const Layout& layout, std::span<const DocView> documents, const GrowthRules& rules) {
  return Grower(layout, rules).run(documents);
}

std::string child_table_name(std::string_view parent_table, const Key& key,
                             const std::function<bool(const std::string&)>& is_taken) {
  const std::string last = key.is_element ? "v" : snake_case(key.name);
  return unique_name(std::string(parent_table) + '_' + last, "", is_taken);
}

}  // namespace shale::mapper
