#include "mapper/writing/intent.hpp"

#include <algorithm>

namespace shale::mapper {
namespace {

// Whether one path may lead into the other. `$`, `$[]` and `$[name]` may stand for any position.
bool may_overlap(const query::Path& operators, const query::Path& path) {
  for (size_t i = 0; i < std::min(operators.size(), path.size()); ++i) {
    if (operators[i] != path[i] && !operators[i].starts_with('$')) return false;
  }
  return true;
}

bool certainly_covers(const query::Path& operators, const query::Path& path) {
  if (operators.size() > path.size()) return false;
  for (size_t i = 0; i < operators.size(); ++i) {
    if (operators[i] != path[i] && operators[i] != "$[]") return false;
  }
  return true;
}

}  // namespace

Intent::Intent(DocView operators) : kind_(operators.empty() ? Kind::pipeline : Kind::operators) {
  for (const auto [name, fields] : operators) {
    if (name == "$setOnInsert" || !fields.is_object()) continue;
    for (const auto [path, operand] : fields.as_document()) {
      operations_.push_back({name, query::Path(path), operand});
      if (name == "$rename") operations_.push_back({name, query::Path(operand.as_string()), {}});
    }
  }
}

bool Intent::gives(std::string_view path) const {
  if (kind_ != Kind::operators) return kind_ == Kind::whole;
  const query::Path parts(path);
  return std::ranges::any_of(operations_, [&](const Operation& operation) {
    return (operation.name == "$set" || operation.name == "$unset") &&
           certainly_covers(operation.path, parts);
  });
}

bool Intent::may_change(std::string_view path) const {
  const query::Path parts(path);
  const auto overlaps = [&](const Operation& one) { return may_overlap(one.path, parts); };
  return kind_ != Kind::operators || std::ranges::any_of(operations_, overlaps);
}

bool Intent::keeps_positions(std::string_view array) const {
  const query::Path parts(array);
  const auto may_replace = [&](const Operation& operation) {
    return operation.path.size() <= parts.size() && may_overlap(operation.path, parts);
  };
  return kind_ == Kind::operators && std::ranges::none_of(operations_, may_replace);
}

bool Intent::renames(std::string_view from, std::string_view to) const {
  return std::ranges::any_of(operations_, [&](const Operation& operation) {
    return operation.name == "$rename" && operation.operand.is_string() &&
           operation.operand.as_string() == to && operation.path.dotted() == from;
  });
}

const Intent::Operation* Intent::only_operation_on(std::string_view array) const {
  const query::Path parts(array);
  const Operation* found = nullptr;
  for (const Operation& operation : operations_) {
    if (!may_overlap(operation.path, parts)) continue;
    if (found != nullptr || operation.path.size() != parts.size()) return nullptr;
    found = &operation;
  }
  return found;
}

}  // namespace shale::mapper
