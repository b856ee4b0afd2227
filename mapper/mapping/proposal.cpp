#include "mapper/mapping/proposal.hpp"

#include <algorithm>
#include <set>

#include "mapper/mapping/sql_types.hpp"

namespace shale::mapper {
namespace {

using Names = std::vector<std::string>;

bool is_among(const Names& names, const std::string& name) {
  return std::ranges::count(names, name) > 0;
}

// Gives the fields of one object names that are legal and different: "placed_at" is "placedAt".
class FieldNames {
 public:
  std::string take(std::string_view sql_name) {
    std::string stem;
    bool starts_word = false;
    for (const char c : sql_name) {
      const bool separates = c == '_' || c == ' ' || c == '.' || c == '$';
      if (!separates)
        stem += starts_word && c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
      starts_word = separates && !stem.empty();
    }
    if (stem.empty()) stem = "field";
    std::string name = stem;
    for (int number = 2; !taken_.insert(name).second; ++number)
      name = stem + std::to_string(number);
    return name;
  }

 private:
  std::set<std::string> taken_;
};

Value key_spec(const Names& columns) {
  if (columns.size() == 1) return columns[0];
  FieldNames names;
  DocBuilder fields;
  for (const std::string& column : columns) fields.add(names.take(column), column);
  return fields.finish();
}

Document join_spec(const Names& own, const Names& parents) {
  DocBuilder on;
  for (size_t i = 0; i < own.size(); ++i) on.add(own[i], parents[i]);
  return on.finish();
}

// "customer_id" refers to "customer".
std::string_view reference_name(const SqlForeignKey& reference) {
  if (reference.from_columns.size() > 1) return reference.to.table;
  std::string_view name = reference.from_columns[0];
  if (name.ends_with("_id")) name.remove_suffix(3);
  return name;
}

class Proposer {
 public:
  // Which of a table's foreign keys are followed.
  enum class Reach { nowhere, references, both_ways };

  Proposer(const DescribeTable& describe, bool is_writable)
      : describe_(describe), is_writable_(is_writable) {}

  // `hidden` columns are shown by the parent, or by _id.
  Document fields(const SqlTable& table, const Names& hidden, Reach reach) const {
    FieldNames names;
    DocBuilder result;
    for (const SqlColumn& column : table.columns) {
      if (is_among(hidden, column.name)) continue;
      bool is_replaced = false;
      for (const SqlForeignKey& key : table.foreign_keys) {
        if (reach == Reach::nowhere || key.from != table.name || !is_usable(key) ||
            key.from_columns.back() != column.name) {
          continue;
        }
        result.add(names.take(reference_name(key)), referenced(key));
        is_replaced |= key.from_columns.size() == 1;
      }
      if (!is_replaced) result.add(names.take(column.name), column.name);
    }
    for (const SqlForeignKey& key : table.foreign_keys) {
      if (reach != Reach::both_ways || key.to != table.name || !is_usable(key)) continue;
      if (const auto child = referring(key)) result.add(names.take(key.from.table), *child);
    }
    return result.finish();
  }

 private:
  bool is_usable(const SqlForeignKey& key) const {
    const SqlTable& from = describe_(key.from);
    const SqlTable& to = describe_(key.to);
    if (from.refusal || to.refusal) return false;
    return std::ranges::equal(
        key.from_columns, key.to_columns, [&](const std::string& left, const std::string& right) {
          const std::string family = reading_of(from.column(left)).family;
          return !family.empty() && family == reading_of(to.column(right)).family;
        });
  }

  static Value schema_unless_same(const TableName& child, const TableName& parent) {
    return child.schema == parent.schema ? Value() : Value(child.schema);
  }

  Document referenced(const SqlForeignKey& key) const {
    return {{"schema", schema_unless_same(key.to, key.from)},
            {"table", key.to.table},
            {"on", join_spec(key.to_columns, key.from_columns)},
            {"fields", fields(describe_(key.to), {}, Reach::nowhere)}};
  }

  // Without a primary key, all columns that can do so give the order.
  static Document order_of(const SqlTable& table, const Names& joined) {
    Names columns = table.primary_key();
    if (columns.empty()) {
      for (const SqlColumn& column : table.columns) columns.push_back(column.name);
    }
    DocBuilder order;
    for (const std::string& column : columns) {
      if (is_among(joined, column) || reading_of(table.column(column)).family.empty()) continue;
      order.add(column, 1);
    }
    if (order.empty()) order.add(joined[0], 1);
    return order.finish();
  }

  // Whether the rows that refer are parts of the row that they refer to: they are deleted with it,
  // or their key starts with its key. A line's key may also hold a product's, but not first.
  static bool is_owned(const SqlTable& table, const SqlForeignKey& key) {
    const Names primary_key = table.primary_key();
    const bool leads_key =
        key.from_columns.size() <= primary_key.size() &&
        std::is_permutation(key.from_columns.begin(), key.from_columns.end(), primary_key.begin());
    return table.is_plain && key.from != key.to && table.is_unique(primary_key) &&
           (key.on_delete == SqlForeignKey::Action::cascade || leads_key);
  }

  // Nothing if its rows would have no field.
  std::optional<Document> referring(const SqlForeignKey& key) const {
    const SqlTable& table = describe_(key.from);
    const Document shown = fields(table, key.from_columns, Reach::references);
    if (shown.empty()) return std::nullopt;
    const bool is_array = !table.is_unique(key.from_columns);
    const bool is_writable = is_writable_ && is_owned(table, key);
    // Without an order of its own the array is in its key's, and a new element finds its place.
    // That also serves a child that the user makes writable afterwards.
    const bool has_order = is_array && (!is_writable_ || table.primary_key().empty());
    return Document{{"schema", schema_unless_same(key.from, key.to)},
                    {"table", key.from.table},
                    {"writable", is_writable ? Value(true) : Value()},
                    {"on", join_spec(key.from_columns, key.to_columns)},
                    {"array", is_array ? Value(true) : Value()},
                    {"order", has_order ? Value(order_of(table, key.from_columns)) : Value()},
                    {"fields", shown}};
  }

  const DescribeTable& describe_;
  const bool is_writable_;
};

}  // namespace

Document propose_mapping(const TableName& table, std::vector<std::string> key, bool is_writable,
                         const DescribeTable& describe) {
  const SqlTable& root = describe(table);
  if (root.refusal) throw Error(*root.refusal);
  if (key.empty()) key = root.primary_key();
  if (key.empty()) fail(code::bad_value, "{} has no primary key, so give a key", table.dotted());
  for (const std::string& column : key) root.column(column);
  return {
      {"schema", table.schema},
      {"table", table.table},
      {"key", key_spec(key)},
      {"writable", is_writable ? Value(true) : Value()},
      {"fields", Proposer(describe, is_writable).fields(root, key, Proposer::Reach::both_ways)}};
}

}  // namespace shale::mapper
