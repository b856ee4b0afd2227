#include "mapper/mapping/fit.hpp"

#include <algorithm>

#include "mapper/mapping/sql_types.hpp"

namespace shale::mapper {
namespace {

// A node's relation, while its columns are gathered.
class Subquery {
 public:
  explicit Subquery(const SqlTable& table) : table_(table) {}

  const SqlTable& table() const { return table_; }

  // Returns the column's name: the letter and a number.
  std::string add(char letter, const std::string& expression) {
    std::string name = letter + std::to_string(count_++);
    columns_ += fmt::format(", {} AS {}", expression, name);
    return name;
  }

  // A column that joins or orders rows, in the collation of `ruling`.
  StoredColumn add_link(const SqlColumn& column, const SqlColumn& ruling) {
    const Reading reading = reading_of(column);
    if (reading.family.empty()) {
      fail(code::type_mismatch, "column '{}' of {} cannot be a key, a join or an order: it is {}{}",
           column.name, table_.name.dotted(), column.quoted_type, column.is_array ? "[]" : "");
    }
    const std::string& collation = ruling.quoted_collation;
    return {add('k', collation.empty() ? reading.stored : reading.stored + " COLLATE " + collation),
            reading.stored_type};
  }

  void leave_out_nulls(const SqlColumn& column) {
    where_ +=
        fmt::format(" {} {} IS NOT NULL", where_.empty() ? "WHERE" : "AND", column.quoted_name);
  }

  // After an outer join, rid tells whether there was a row.
  std::string text() const {
    return fmt::format("(SELECT 0 AS rid{} FROM {}{})", columns_, table_.quoted_name, where_);
  }

 private:
  const SqlTable& table_;
  std::string columns_;
  std::string where_;
  int count_ = 0;
};

// A key of several columns is a subdocument, which its own row supplies.
Mapping::Field id_field(const TableName& table, const std::vector<Mapping::Field>& key) {
  if (key.size() == 1) return {"_id", key[0].column};
  Mapping same_row{.name = table, .fields = key};
  for (const Mapping::Field& field : key) {
    if (!is_field_name(field.name)) {
      fail(code::bad_value, "the key of {} needs another name for '{}'", table.dotted(),
           field.name);
    }
    same_row.on.push_back({field.column, field.column});
  }
  return {"_id", "", std::make_shared<Mapping>(std::move(same_row))};
}

class Fitter {
 public:
  Fitter(const DescribeTable& describe, const ExtraFields& extras)
      : describe_(describe), extras_(extras) {}

  Layout fit(const Mapping& mapping) && {
    Subquery rows(table_named(mapping.name));
    const SqlTable& table = rows.table();
    const std::vector<Mapping::Field> key = key_of(mapping, table);
    if (key.empty()) {
      fail(code::bad_value, "{} has no primary key, so the mapping must give a key",
           table.name.dotted());
    }
    const int node = layout_.add_node(none, none, table.name.table, "");
    MappedTable facts{.name = table.quoted_name, .is_lockable = table.is_lockable};
    std::vector<std::string> columns;
    bool has_nulls = false;
    for (const Mapping::Field& field : key) {
      const SqlColumn& column = table.column(field.column);
      facts.order.push_back({rows.add_link(column, column)});
      if (!column.is_not_null) rows.leave_out_nulls(column);
      has_nulls |= !column.is_not_null;
      columns.push_back(column.name);
    }
    facts.is_unique = !has_nulls && table.is_unique(columns);
    add_field(node, id_field(table.name, key), rows);
    add_fields(node, mapping, rows);
    layout_.set_mapped(node, rows.text(), {}, std::move(facts));
    return std::move(layout_);
  }

 private:
  const SqlTable& table_named(const TableName& name) const {
    const SqlTable& table = describe_(name);
    if (table.refusal) throw Error(*table.refusal);
    return table;
  }

  void add_fields(int node, const Mapping& mapping, Subquery& rows) {
    for (const Mapping::Field& field : mapping.fields) add_field(node, field, rows);
    if (!extras_) return;
    for (const ExtraField& extra : extras_(mapping, node)) {
      layout_.add_column(node, {.name = rows.add('c', extra.expression),
                                .type = ColumnType::text,
                                .key = layout_.add_key(node, extra.name),
                                .cast_kind = extra.is_array ? Cast::array : Cast::none});
    }
  }

  void add_field(int node, const Mapping::Field& field, Subquery& rows) {
    const int key = layout_.add_key(node, field.name);
    if (field.child) return add_child(node, key, *field.child, rows);
    const SqlColumn& source = rows.table().column(field.column);
    const Reading reading = reading_of(source);
    Column column{.name = rows.add('c', reading.value),
                  .type = reading.type,
                  .key = key,
                  .cast_kind = reading.cast_kind,
                  .is_never_null = node == 0 && source.is_not_null,
                  .labels = source.labels};
    if (reading.cast_kind != Cast::none && !reading.stored.empty()) {
      column.stored = {rows.add('s', reading.stored), reading.stored_type};
    }
    layout_.add_column(node, std::move(column));
  }

  void add_child(int parent, int key, const Mapping& child, Subquery& above) {
    Subquery rows(table_named(child.name));
    const SqlTable& table = rows.table();
    layout_.add_column(
        parent, {above.add('c', child.is_array ? "true" : "false"), ColumnType::marker, key});
    layout_.add_mark({child.is_array ? Mark::Kind::array : Mark::Kind::subdocument, parent, key});
    const int node = layout_.add_node(parent, key, table.name.table, "");

    std::vector<JoinColumn> join;
    std::vector<std::string> columns;
    for (const Mapping::Join& pair : child.on) {
      join.push_back(join_column(pair, rows, above));
      columns.push_back(pair.own);
    }
    MappedTable facts{.name = table.quoted_name,
                      .order = array_order(child, rows),
                      .is_unique = table.is_unique(columns),
                      .has_join_index = table.is_indexed(columns),
                      .is_lockable = table.is_lockable};
    add_fields(node, child, rows);
    layout_.set_mapped(node, rows.text(), std::move(join), std::move(facts));
  }

  // The child's collation decides, so that its index serves.
  static JoinColumn join_column(const Mapping::Join& pair, Subquery& rows, Subquery& above) {
    const SqlColumn& own = rows.table().column(pair.own);
    const SqlColumn& parents = above.table().column(pair.parents);
    JoinColumn join{rows.add_link(own, own).name, above.add_link(parents, own)};
    if (reading_of(own).family != reading_of(parents).family) {
      fail(code::type_mismatch, "cannot join column '{}' of {} ({}) to column '{}' of {} ({})",
           own.name, rows.table().name.dotted(), own.quoted_type, parents.name,
           above.table().name.dotted(), parents.quoted_type);
    }
    return join;
  }

  // The key breaks ties.
  static std::vector<MappedTable::OrderTerm> array_order(const Mapping& child, Subquery& rows) {
    std::vector<Mapping::OrderTerm> terms = child.order;
    for (const Mapping::Field& field : key_of(child, rows.table())) {
      rows.table().column(field.column);
      const bool is_settled =
          std::ranges::count(child.on, field.column, &Mapping::Join::own) > 0 ||
          std::ranges::count(terms, field.column, &Mapping::OrderTerm::column) > 0;
      if (!is_settled || terms.empty()) terms.push_back({field.column});
    }
    if (!child.is_array) return {};
    if (terms.empty()) {
      fail(code::bad_value, "{} has no primary key, so its array needs a key or an order",
           child.name.dotted());
    }
    std::vector<MappedTable::OrderTerm> order;
    for (const auto& [name, descending] : terms) {
      const SqlColumn& column = rows.table().column(name);
      order.push_back({rows.add_link(column, column), descending});
    }
    return order;
  }

  const DescribeTable& describe_;
  const ExtraFields& extras_;
  Layout layout_;
};

}  // namespace

Layout fit_mapping(const Mapping& mapping, const DescribeTable& describe,
                   const ExtraFields& extras) {
  return Fitter(describe, extras).fit(mapping);
}

}  // namespace shale::mapper
