#include "query/update/tree.hpp"

#include <algorithm>
#include <tuple>

#include "document/validate.hpp"

namespace shale::query::update {
namespace {

bool is_number(std::string_view name) {
  return !name.empty() && name.front() >= '0' && name.front() <= '9' && array_position(name);
}

// Comparing two numbers by value and all other pairs by bytes would be no order: 9, 10, 1a, 9. So
// the numbers stay together, at the place of "1".
auto order_key(std::string_view name) {
  using Key = std::tuple<std::string_view, size_t, std::string_view>;
  return is_number(name) ? Key("1", name.size(), name) : Key(name, 0, "");
}

}  // namespace

bool FieldOrder::operator()(std::string_view left, std::string_view right) const {
  return order_key(left) < order_key(right);
}

bool is_element_part(std::string_view part) {
  return part.starts_with("$[") && part.ends_with(']');
}

bool is_dynamic_part(std::string_view part) {
  return part == "$" || is_element_part(part);
}

Path parse_update_path(std::string_view dotted) {
  if (dotted.empty()) fail(code::empty_field_name, "An empty update path is not valid.");
  Path path(dotted);
  if (std::find(path.begin(), path.end(), "") != path.end()) {
    fail(code::empty_field_name,
         "The update path '{}' contains an empty field name, which is not allowed.", dotted);
  }
  if (std::count(path.begin(), path.end(), "$") > 1) {
    fail(code::bad_value, "Too many positional (i.e. '$') elements found in path '{}'", dotted);
  }
  if (is_dynamic_part(path[0])) {
    fail(code::bad_value, "Cannot have '{}' in the first position in path '{}'", path[0], dotted);
  }
  return path;
}

Node make_branch(const Path& path, Operation operation, Parts parts) {
  if (path.size() > document::max_depth) {
    fail(code::overflow, "Document exceeds maximum nesting depth of {}",
         document::max_stored_depth);
  }
  Node root;
  Node* node = &root;
  for (const std::string& part : path) {
    node->over_elements = parts == Parts::dynamic && is_element_part(part);
    node->has_positional = parts == Parts::dynamic && part == "$";
    node = &node->children[part];
  }
  node->operation = std::move(operation);
  return root;
}

std::optional<std::string> merge(Node& node, Node other) {
  if (!node.operation && node.children.empty()) {
    node = std::move(other);
    return std::nullopt;
  }
  if (node.operation || other.operation || node.over_elements != other.over_elements) return "";
  node.has_positional |= other.has_positional;
  // This moves the children with new names, and leaves the others.
  node.children.merge(other.children);
  for (auto& [name, child] : other.children) {
    if (const auto conflict = merge(node.children[name], std::move(child))) {
      return conflict->empty() ? name : name + '.' + *conflict;
    }
  }
  return std::nullopt;
}

}  // namespace shale::query::update
