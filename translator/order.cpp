#include "translator/order.hpp"

#include <vector>

namespace shale::translator {
namespace {

using mapper::Mark;
using mapper::none;

// Adds terms that order the key's numbers, if SQL can compare its kinds of number exactly.
bool add_number_terms(const Node& node, const Key& key, std::vector<Sql>& terms) {
  const auto has = [&](ColumnType type) { return key.column(type) != none; };
  if (has(ColumnType::float64) && (has(ColumnType::int64) || has(ColumnType::decimal)))
    return false;
  Sql columns;
  int count = 0;
  for (const ColumnType type :
       {ColumnType::int32, ColumnType::int64, ColumnType::float64, ColumnType::decimal}) {
    if (!has(type)) continue;
    columns.add(column(node, key.column(type)));
    ++count;
  }
  if (count == 0) return true;
  const Sql number = count == 1 ? columns : sql("coalesce({})", columns);
  if (has(ColumnType::float64) || has(ColumnType::decimal)) {
    // NaN goes below all numbers, but above null.
    terms.push_back(sql("nullif({}, 'NaN')", number));
    terms.push_back(sql("{} IS NOT NULL", number));
  } else {
    terms.push_back(number);
  }
  return true;
}

// A row has a value in one of the key's columns at most. With NULL lowest, ordering by the columns
// from the highest type down therefore gives the order across types, and null ties with missing.
std::optional<std::vector<Sql>> value_terms(const Node& node, const Key& key, bool collated) {
  const auto has = [&](ColumnType type) { return key.column(type) != none; };
  if (has(ColumnType::marker) || has(ColumnType::bytes) || (collated && has(ColumnType::text))) {
    return std::nullopt;
  }
  std::vector<Sql> terms;
  for (const ColumnType type : {ColumnType::date, ColumnType::boolean, ColumnType::object_id,
                                ColumnType::uuid, ColumnType::text}) {
    if (has(type)) terms.push_back(column(node, key.column(type)));
  }
  if (!add_number_terms(node, key, terms)) return std::nullopt;
  return terms;
}

bool add_field(const Layout& layout, const query::SortField& field, bool collated, Order& order) {
  const Node* node = &layout.root();
  const Key* key = nullptr;
  for (size_t depth = 0; depth < field.path.size(); ++depth) {
    if (depth > 0) node = layout.child(key);
    if (node == nullptr) return true;  // no document has the path
    key = node->find(field.path[depth]);
    if (node->may_overflow(field.path[depth]) || (key && key->has(Mark::Kind::array))) return false;
  }
  if (key == nullptr) return true;
  const auto terms = value_terms(*node, *key, collated);
  if (!terms) return false;
  for (const Sql& term : *terms) {
    order.terms.add(field.descending ? sql("{} DESC NULLS LAST", term)
                                     : sql("{} NULLS FIRST", term));
  }
  if (!node->is_root() && order.nodes.insert(node->id).second) {
    order.joins += sql(" LEFT JOIN {} ON {}", table(*node), same_document(*node, layout.root()));
  }
  return true;
}

}  // namespace

std::optional<Order> translate_sort(const Layout& layout, const query::SortOrder& sort,
                                    const query::Collator* collator) {
  Order order;
  for (const query::SortField& field : sort) {
    if (!add_field(layout, field, collator != nullptr, order)) return std::nullopt;
  }
  order.terms.add(document_key(layout.root()));
  return order;
}

}  // namespace shale::translator
