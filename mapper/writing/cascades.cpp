#include "mapper/writing/cascades.hpp"

#include <algorithm>
#include <numeric>

#include "document/compare.hpp"
#include "mapper/writing/statements.hpp"

namespace shale::mapper {
namespace {

Sql select_referrers(const WriteTable& table, const Sql& condition, const Referrers& referrers) {
  return sql("SELECT FROM (SELECT * FROM {} WHERE {}) r0{}", Sql::name(table.quoted_name),
             condition, Sql::name(referrers.joins));
}

bool assigns_column(const RowWrite& write, int column) {
  return std::ranges::count(write.assignments, column, &Assignment::column) > 0;
}

class CascadeGuard {
 public:
  CascadeGuard(const WriteModel& model, WritePlan& plan)
      : model_(model), plan_(plan), writes_(std::exchange(plan.writes, {})) {}

  void run() {
    std::vector<int> order(writes_.size());
    std::iota(order.begin(), order.end(), 0);
    const auto is_delete = [&](int write) { return writes_[write].kind == RowWrite::Kind::remove; };
    std::stable_partition(std::ranges::find_if(order, is_delete), order.end(),
                          [&](int write) { return may_detach(writes_[write]); });
    std::vector<int> places(writes_.size());
    for (auto next = order.begin(); next != order.end(); ++next) {
      if (is_delete(*next) && (next == order.begin() || !is_delete(next[-1])))
        check_deletes({next, std::find_if_not(next, order.end(), is_delete)});
      check_single(writes_[*next]);
      places[*next] = static_cast<int>(plan_.writes.size());
      plan_.writes.push_back(std::move(writes_[*next]));
    }
    renumber(places);
  }

 private:
  // Whether it updates a foreign key to a table that loses rows, and needs no new row.
  bool may_detach(const RowWrite& write) const {
    const auto takes_key = [](const Assignment& one) { return one.write != none; };
    if (write.kind != RowWrite::Kind::update || std::ranges::any_of(write.assignments, takes_key))
      return false;
    const WriteTable& table = model_.tables[write.table];
    bool detaches = false;
    for (const SqlForeignKey& key : table.foreign_keys) {
      for (size_t i = 0; key.from == table.name && i < key.from_columns.size(); ++i) {
        const int column = table.position_of(key.from_columns[i]);
        if (!assigns_column(write, column) || column == table.rank) continue;
        if (writes_value(key.to, key.to_columns[i], write.values[column].value)) return false;
        detaches |= std::ranges::any_of(writes_, [&](const RowWrite& other) {
          return other.kind == RowWrite::Kind::remove && model_.tables[other.table].name == key.to;
        });
      }
    }
    return detaches;
  }

  bool writes_value(const TableName& name, const std::string& column, ValueView value) const {
    return !value.is_missing() && std::ranges::any_of(writes_, [&](const RowWrite& write) {
      const WriteTable& table = model_.tables[write.table];
      if (table.name != name) return false;
      const int position = table.position_of(column);
      return assigns_column(write, position) &&
             document::equal(write.values[position].value, value);
    });
  }

  // These deletes follow one another, so a cascade may take one's row before its turn.
  void check_deletes(std::span<const int> deletes) {
    std::map<int, std::vector<DocView>> states;
    std::map<int, const RowWrite*> first;
    for (const int position : deletes) {
      const RowWrite& write = writes_[position];
      if (write.certain_row.empty()) continue;
      states[write.table].push_back(write.certain_row);
      first.emplace(write.table, &write);
    }
    for (const auto& [id, rows] : states) {
      const WriteTable& table = model_.tables[id];
      for (const Referrers& referrers : table.block_delete) {
        Sql query = select_referrers(table, names_rows(table, "", rows), referrers);
        query += " WHERE true";
        for (const auto& [other, deleted] : states) {
          if (model_.tables[other].name != referrers.table) continue;
          query += sql(" AND ({}) IS NOT TRUE",
                       names_rows(model_.tables[other], referrers.alias + '.', deleted));
        }
        add_check(*first[id], referrers, std::move(query));
      }
    }
  }

  void check_single(const RowWrite& write) {
    const WriteTable& table = model_.tables[write.table];
    const bool is_update = write.kind == RowWrite::Kind::update;
    if (write.kind == RowWrite::Kind::insert || !write.certain_row.empty()) return;
    const auto is_assigned = [&](int column) { return assigns_column(write, column); };
    for (const Referrers& referrers : is_update ? table.block_update : table.block_delete) {
      if (!is_update || std::ranges::any_of(referrers.columns, is_assigned))
        add_check(write, referrers, select_referrers(table, write.condition, referrers));
    }
  }

  void add_check(const RowWrite& write, const Referrers& referrers, Sql query) {
    const WriteTable& table = model_.tables[write.table];
    std::string path = write.path;
    std::string_view change = "updating its row";
    if (write.kind == RowWrite::Kind::remove) {
      change = table.is_array ? "deleting the row of an element" : "deleting its row";
    } else if (table.is_numbered && assigns_column(write, table.rank)) {
      change = "renumbering its rows for the new order";
    }
    if (change != "updating its row" && table.is_array) path.resize(path.rfind('.'));
    RowWrite check{RowWrite::Kind::check, table.id, path, {}, std::move(query)};
    check.refusal =
        Error(code::immutable_field,
              fmt::format("cannot write {}: {} in {} would change, delete or misdirect rows of {} "
                          "that refer to it by a foreign key. Delete or detach those rows first",
                          path.empty() ? "the document" : "'" + path + "'", change,
                          table.name.dotted(), referrers.table.dotted()));
    plan_.writes.push_back(std::move(check));
  }

  void renumber(const std::vector<int>& places) {
    const auto move = [&](int& write) {
      if (write != none) write = places[write];
    };
    for (RowWrite& write : plan_.writes) {
      for (Assignment& assignment : write.assignments) move(assignment.write);
    }
    move(plan_.root.write);
    for (ReferenceCheck& check : plan_.references) move(check.parent.write);
    for (OrderCheck& check : plan_.orders) {
      for (RowName& row : check.rows) move(row.write);
    }
  }

  const WriteModel& model_;
  WritePlan& plan_;
  std::vector<RowWrite> writes_;
};

}  // namespace

void guard_cascades(const WriteModel& model, WritePlan& plan) {
  CascadeGuard(model, plan).run();
}

Sql is_unshared(const WriteTable& table, DocView state) {
  Sql condition;
  for (const Referrers& sharers : table.sharers) {
    condition.add(sql("NOT EXISTS ({})", select_referrers(table, names_row(table, state), sharers)),
                  " AND ");
  }
  return condition;
}

}  // namespace shale::mapper
