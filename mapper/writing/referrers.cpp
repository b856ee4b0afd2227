#include "mapper/writing/referrers.hpp"

#include <algorithm>
#include <set>

#include "mapper/sql.hpp"

namespace shale::mapper {
namespace {

using Action = SqlForeignKey::Action;
using KeyChain = std::vector<const SqlForeignKey*>;

// A chain of foreign keys may be a cycle. Any row at this distance counts as one of the mapping.
constexpr size_t longest_key_chain = 4;

class ReferrerFinder {
 public:
  ReferrerFinder(WriteModel& model, const DescribeTable& describe)
      : model_(model), describe_(describe) {
    for (const WriteTable& table : model.tables) mapped_.insert(table.name);
    for (const TableName& name : mapped_) add_upstream(name);
  }

  void settle(WriteTable& table) {
    for (const SqlForeignKey& key : table.foreign_keys) {
      if (key.to != table.name) continue;
      const WriteTable* child = child_on(table, key);
      const bool passes_on = key.is_deferrable && refers_to_number(table, key);
      if (child == nullptr && key.on_delete == Action::refuse && passes_on) {
        table.block_delete.push_back(referrers(table, {&key}));
      } else if (child == nullptr) {
        follow(table, {&key}, true, table.block_delete);
      }
      if (refers_to_number(table, key) && key.on_update != Action::cascade &&
          (passes_on || key.on_update == Action::set || !describe_(key.from).refusal)) {
        table.block_update.push_back(referrers(table, {&key}));
      } else {
        follow_update(table, {&key}, child);
      }
    }
    if (table.link == WriteTable::Link::from_parent) find_sharers(table);
    table.has_hidden_data = has_hidden_data(table);
  }

 private:
  // The tables from which referential actions can lead to this one.
  void add_upstream(const TableName& name) {
    if (!upstream_.insert(name).second) return;
    for (const SqlForeignKey& key : describe_(name).foreign_keys) {
      if (key.from != name || (key.on_delete == Action::refuse && key.on_update == Action::refuse))
        continue;
      acting_keys_.emplace(key.to, &key);
      add_upstream(key.to);
    }
  }

  // The writable child whose rows are just those that refer by this key, if there is one.
  const WriteTable* child_on(const WriteTable& table, const SqlForeignKey& key) const {
    for (const WriteTable& child : model_.tables) {
      if (child.parent != table.id || !child.is_writable || child.name != key.from ||
          child.link != WriteTable::Link::to_parent) {
        continue;
      }
      const SqlForeignKey join = key_of_join(child);
      if (pairs_of(join) == pairs_of(key)) return &child;
    }
    return nullptr;
  }

  static std::set<std::pair<std::string, std::string>> pairs_of(const SqlForeignKey& key) {
    std::set<std::pair<std::string, std::string>> pairs;
    for (size_t i = 0; i < key.from_columns.size(); ++i)
      pairs.emplace(key.from_columns[i], key.to_columns[i]);
    return pairs;
  }

  // The foreign key that a child's join would have.
  SqlForeignKey key_of_join(const WriteTable& child) const {
    const WriteTable& parent = model_.tables[child.parent];
    SqlForeignKey key{child.name, parent.name};
    for (const auto [own, parents] : child.on) {
      key.from_columns.push_back(child.columns[own].name);
      key.to_columns.push_back(parent.columns[parents].name);
    }
    if (child.link == WriteTable::Link::to_parent) return key;
    return {key.to, key.from, key.to_columns, key.from_columns};
  }

  static bool refers_to_number(const WriteTable& table, const SqlForeignKey& key) {
    return table.is_numbered &&
           std::ranges::count(key.to_columns, table.columns[table.rank].name) > 0;
  }

  static bool refers_to_columns_of(const SqlForeignKey& next, const SqlForeignKey& key) {
    return std::ranges::find_first_of(next.to_columns, key.from_columns) != next.to_columns.end();
  }

  static KeyChain extended(KeyChain chain, const SqlForeignKey& key) {
    chain.push_back(&key);
    return chain;
  }

  // The rows that the chain's last key refers to are deleted, or else updated.
  void follow(const WriteTable& table, const KeyChain& chain, bool is_delete,
              std::vector<Referrers>& found) {
    const SqlForeignKey& key = *chain.back();
    const Action action = is_delete ? key.on_delete : key.on_update;
    if (action == Action::refuse || !upstream_.contains(key.from)) return;
    if (mapped_.contains(key.from) || chain.size() >= longest_key_chain) {
      found.push_back(referrers(table, chain));
      return;
    }
    const bool deletes = is_delete && action == Action::cascade;
    for (auto [next, end] = acting_keys_.equal_range(key.from); next != end; ++next) {
      if (deletes || refers_to_columns_of(*next->second, key))
        follow(table, extended(chain, *next->second), deletes, found);
    }
  }

  // A cascade keeps the rows of a writable child with their parent.
  void follow_update(WriteTable& table, const KeyChain& chain, const WriteTable* child) {
    const SqlForeignKey& key = *chain.back();
    if (child == nullptr || key.on_update != Action::cascade)
      return follow(table, chain, false, table.block_update);
    for (const SqlForeignKey& next : child->foreign_keys) {
      if (next.to != child->name || !refers_to_columns_of(next, key)) continue;
      if (next.on_update == Action::refuse && next.is_deferrable) {
        table.block_update.push_back(referrers(table, extended(chain, next)));
      } else {
        follow_update(table, extended(chain, next), child_on(*child, next));
      }
    }
  }

  void find_sharers(WriteTable& table) {
    std::vector<SqlForeignKey> keys = table.foreign_keys;
    for (const WriteTable& other : model_.tables) {
      if (other.parent != none) keys.push_back(key_of_join(other));
    }
    for (const SqlForeignKey& key : keys) {
      if (key.to != table.name || child_on(table, key) != nullptr) continue;
      Referrers sharers = referrers(table, {&key});
      if (std::ranges::count(table.sharers, sharers.joins, &Referrers::joins) == 0)
        table.sharers.push_back(std::move(sharers));
    }
  }

  bool has_hidden_data(const WriteTable& table) const {
    for (int column = 0; column < std::ssize(table.columns); ++column) {
      if (table.columns[column].shown.empty() && column != table.rank &&
          !table.is_inherited(column)) {
        return true;
      }
    }
    const auto has_rows_below = [&](const WriteTable& child) {
      return child.parent == table.id &&
             (child.is_writable || child.link == WriteTable::Link::to_parent);
    };
    return std::ranges::count(table.foreign_keys, table.name, &SqlForeignKey::to) > 0 ||
           std::ranges::any_of(model_.tables, has_rows_below);
  }

  Referrers referrers(const WriteTable& table, const KeyChain& chain) {
    const auto quoted = [](const std::string& name) { return Sql::quoted(name).render(); };
    Referrers found{chain.back()->from};
    for (const std::string& name : chain.front()->to_columns)
      found.columns.push_back(table.position_of(name));
    for (size_t step = 0; step < chain.size(); ++step) {
      const SqlForeignKey& key = *chain[step];
      const SqlTable& to = describe_(key.to);
      found.alias = fmt::format("r{}", step + 1);
      found.joins += fmt::format(" JOIN {}.{} {} ON true", quoted(key.from.schema),
                                 quoted(key.from.table), found.alias);
      for (const auto& [from_column, to_column] : pairs_of(key)) {
        found.joins += fmt::format(" AND {}.{} = r{}.{}", found.alias, quoted(from_column), step,
                                   quoted(to_column));
        if (!to.refusal && !to.column(to_column).quoted_collation.empty())
          found.joins += " COLLATE " + to.column(to_column).quoted_collation;
      }
      if (!mapped_.contains(key.from) && std::ranges::count(model_.other_tables, key.from) == 0)
        model_.other_tables.push_back(key.from);
    }
    return found;
  }

  WriteModel& model_;
  const DescribeTable& describe_;
  std::set<TableName> mapped_;
  // Those of the mapping too.
  std::set<TableName> upstream_;
  // Their keys that have an action, by the table that they refer to.
  std::multimap<TableName, const SqlForeignKey*> acting_keys_;
};

}  // namespace

void find_referrers(WriteModel& model, const DescribeTable& describe) {
  ReferrerFinder finder(model, describe);
  for (WriteTable& table : model.tables) {
    if (table.is_writable) finder.settle(table);
  }
}

}  // namespace shale::mapper
