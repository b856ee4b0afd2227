#include "transfer/csv/nesting.hpp"

#include <algorithm>

#include "document/validate.hpp"
#include "query/path.hpp"
#include "transfer/records.hpp"

namespace shale::transfer::csv {
namespace {

query::Path path_of(std::string_view name) {
  query::Path path(name);
  const bool is_prose = std::ranges::any_of(path, [](const std::string& part) {
    return part.empty() || part.starts_with(' ') || part.ends_with(' ');
  });
  if (!is_prose && path.size() <= document::max_stored_depth) return path;
  return query::Path(std::vector{std::string(name)});
}

}  // namespace

bool Nesting::add(std::string_view name, size_t column) {
  Node* node = &root_;
  for (const std::string& key : path_of(name)) {
    const auto found = std::ranges::find(node->children, key, &Node::key);
    node = found != node->children.end() ? &*found : &node->children.emplace_back(Node{key});
  }
  return !std::exchange(node->column, column);
}

Document Nesting::build(std::span<const Value> values) const {
  return object_at(root_, values);
}

Value Nesting::value_at(const Node& node, std::span<const Value> values) {
  Value own = node.column ? values[*node.column] : Value();
  if (node.children.empty()) return own;
  // The keys differ, so these are the positions from 0 in some order.
  const bool is_array = std::ranges::all_of(node.children, [&](const Node& child) {
    return query::array_position(child.key).value_or(SIZE_MAX) < node.children.size();
  });
  Value inner = is_array ? array_at(node, values) : Value(object_at(node, values));
  if (inner.as_document().empty()) return own;
  if (!own.is_missing()) {
    throw BadRecord(fmt::format("both \"{}\" and a column inside it have a value", node.key));
  }
  return inner;
}

Document Nesting::object_at(const Node& node, std::span<const Value> values) {
  DocBuilder fields;
  for (const Node& child : node.children) fields.add(child.key, value_at(child, values));
  return fields.finish();
}

Value Nesting::array_at(const Node& node, std::span<const Value> values) {
  std::vector<Value> elements(node.children.size());
  for (const Node& child : node.children) {
    elements[*query::array_position(child.key)] = value_at(child, values);
  }
  while (!elements.empty() && elements.back().is_missing()) elements.pop_back();
  std::ranges::replace_if(elements, &Value::is_missing, Value::null());
  return document::to_array(elements);
}

}  // namespace shale::transfer::csv
