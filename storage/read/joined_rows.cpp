#include "storage/read/joined_rows.hpp"

#include <limits>
#include <unordered_set>

#include "mapper/mapping/sql_table.hpp"
#include "translator/filter.hpp"

namespace shale::storage {
namespace {

using mapper::Node;

void refuse_repeated_keys(const Node& root, const Result& roots) {
  std::unordered_set<std::string_view> seen;
  for (int row = 0; row < roots.size(); ++row) {
    if (seen.insert(roots.at(row, 0).bytes()).second) continue;
    fail(mapper::invalid_view_definition, "the key ({}) is in more than one row of {}",
         roots.at(row, 0).bytes(), root.mapped->name);
  }
}

}  // namespace

ChildFilter child_filter_of(const mapper::Layout& layout, const query::Selection& selection) {
  if (!selection.elements || !layout.root().mapped) return {};
  const auto place = layout.locate(selection.elements->array);
  const Node* child = place ? layout.child(place->second) : nullptr;
  if (child == nullptr) return {};
  const translator::Predicate wanted = translator::translate_filter(
      layout, *child, selection.elements->filter.root(), selection.context->collator.get());
  return {child->id, wanted.superset()};
}

Sql JoinedRows::filtered(const Node& node, Sql join) const {
  if (node.id == filter_.node) join.add(filter_.condition, " AND ");
  return join;
}

Sql JoinedRows::root_columns() const {
  Sql list = mapper::document_handle(layout_.root());
  const Sql rest = columns(layout_.root());
  return rest.empty() ? list : list.add(rest);
}

Sql JoinedRows::child_statement(const Node& node) const {
  Sql list = "k.n";
  if (const Sql rest = columns(node); !rest.empty()) list.add(rest);
  Sql order = "k.n";
  for (const Sql& term : mapper::row_order(node)) order.add(term);
  const Sql handles = handles_[node.id].front(std::numeric_limits<size_t>::max(), ColumnType::text);
  return sql("SELECT {} FROM {} JOIN {} ON {} ORDER BY {}", list, numbered(handles),
             mapper::table(node), filtered(node, mapper::joins_handle(node, "k.handle")), order);
}

Sql JoinedRows::columns(const Node& node) const {
  Sql list;
  for (const int position : shape_.columns(node.id)) list.add(mapper::column(node, position));
  for (const int id : node.children) {
    if (!shape_.reads(id)) continue;
    const Node& child = layout_.node(id);
    if (!is_nested_) {
      list.add(mapper::parent_handle(layout_, child));
      continue;
    }
    const Sql order = mapper::list_of(mapper::row_order(child));
    list.add(sql("ARRAY(SELECT ROW({}) FROM {} WHERE {}{})", columns(child), mapper::table(child),
                 filtered(child, mapper::joins_parent(layout_, child)),
                 order.empty() ? Sql() : sql(" ORDER BY {}", order)));
  }
  return list;
}

void JoinedRows::read(SqlTransaction& txn, const Result& roots, mapper::RowSet& rows,
                      bool then_commit) {
  if (!layout_.root().mapped->is_unique) refuse_repeated_keys(layout_.root(), roots);
  add_rows(layout_.root(), roots, rows);
  if (is_nested_) return;
  if (roots.empty() && then_commit) txn.commit();
  std::vector<int> level = roots.empty() ? std::vector<int>() : children_read({0});
  while (!level.empty()) {
    std::vector<Result> results;
    for (const int id : level) {
      // Without an index, one pass over the table must serve all the parents.
      const bool is_keyed = layout_.node(id).mapped->has_join_index && id != filter_.node;
      if (!is_keyed) txn.plan_freely();
      results.push_back(
          txn.queue(child_statement(layout_.node(id)), is_keyed ? Reuse::often : Reuse::once));
    }
    std::vector<int> below = children_read(level);
    (then_commit && below.empty()) ? txn.commit() : txn.flush();
    for (size_t i = 0; i < level.size(); ++i) add_rows(layout_.node(level[i]), results[i], rows);
    level = std::move(below);
  }
}

void JoinedRows::read_records(Datum records, mapper::RowSet& rows) {
  records.for_each_record(
      [&](std::span<const Datum> fields) { add_row(layout_.root(), 0, fields.subspan(1), rows); });
}

std::vector<int> JoinedRows::children_read(const std::vector<int>& nodes) const {
  std::vector<int> children;
  for (const int id : nodes) {
    for (const int child : layout_.node(id).children) {
      if (shape_.reads(child)) children.push_back(child);
    }
  }
  return children;
}

void JoinedRows::add_rows(const Node& node, const Result& result, mapper::RowSet& rows) {
  rows.keep_alive(result.owner());
  std::vector<Datum> values(shape_.columns(node.id).size() + children_read({node.id}).size());
  for (int row = 0; row < result.size(); ++row) {
    for (int i = 0; i < std::ssize(values); ++i) values[i] = result.at(row, i + 1);
    add_row(node, node.is_root() ? 0 : result.at(row, 0).integer() - 1, values, rows);
  }
}

// A row's number is its place in the batch. Rows come in the order of their parents.
void JoinedRows::add_row(const Node& node, size_t parent, std::span<const Datum> values,
                         mapper::RowSet& rows) {
  mapper::TableRows& table = rows[node.id];
  const size_t place = table.rows.size();
  mapper::Row row{.did = static_cast<int64_t>(place),
                  .first_cell = static_cast<uint32_t>(table.cells.size())};
  if (!node.is_root()) {
    const mapper::Row& above = rows[node.parent].rows[parent];
    row.did = above.did;
    row.pid = above.rid;
    row.rid = row.seq = static_cast<int32_t>(place);
    const bool is_second =
        place > 0 && table.rows.back().did == row.did && table.rows.back().pid == row.pid;
    if (is_second && layout_.parent_key(node).has(mapper::Mark::Kind::subdocument)) {
      fail(mapper::invalid_view_definition, "more than one row of {} joins as the subdocument '{}'",
           node.mapped->name, node.path.dotted());
    }
  }
  auto value = values.begin();
  for (const int position : shape_.columns(node.id)) {
    table.add_cell(row, node, position, (value++)->bytes());
  }
  table.rows.push_back(row);
  for (const int child : node.children) {
    if (!shape_.reads(child)) continue;
    if (is_nested_) {
      value->for_each_record([&](std::span<const Datum> fields) {
        add_row(layout_.node(child), place, fields, rows);
      });
    } else {
      handles_[child].add(*value);
    }
    ++value;
  }
}

}  // namespace shale::storage
