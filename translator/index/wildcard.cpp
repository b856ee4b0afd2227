#include "translator/index/wildcard.hpp"

#include <algorithm>

namespace shale::translator {
namespace {

using query::Condition;
using query::Path;

void collect_paths(const Condition& condition, const std::vector<std::string>& prefix,
                   std::vector<Path>& paths) {
  std::vector<std::string> parts = prefix;
  parts.insert(parts.end(), condition.path.begin(), condition.path.end());
  for (const Condition& child : condition.children) collect_paths(child, parts, paths);
  Path path(std::move(parts));
  if (!path.empty() && std::find(paths.begin(), paths.end(), path) == paths.end()) {
    paths.push_back(std::move(path));
  }
}

// The parts before the first that may be an array position, which keys leave out.
Path before_positions(const Path& path) {
  size_t size = 1;
  while (size < path.size() && !query::array_position(path[size])) ++size;
  return path.slice(0, size);
}

// An object that is not empty has keys only for its leaves.
bool has_own_keys(const IntervalSet& values) {
  Interval filled_objects = Interval::bracket(Type::object);
  filled_objects.low.after = true;
  return values.intersection(IntervalSet({filled_objects}, nullptr)).size() == 0;
}

std::optional<WildcardBounds> bounds_at(const query::WildcardProjection& projection,
                                        Conjunction conditions, const FieldTraits& field) {
  std::optional<Bounds> bounds;
  for (const Condition* condition : conditions) {
    std::optional<Bounds> more = bounds_of(*condition, field);
    if (more && more->needs_field) narrow(bounds, std::move(*more), true);
  }
  if (!bounds) return std::nullopt;

  const Path root = before_positions(field.path);
  const std::string name = root.dotted();
  if (root == field.path && has_own_keys(bounds->values)) {
    if (!projection.holds_value_at(name)) return std::nullopt;
    return WildcardBounds{name, IntervalSet({Interval::point(name)}, nullptr),
                          std::move(bounds->values), bounds->selective};
  }
  if (projection.coverage(name) != query::WildcardProjection::Coverage::all) return std::nullopt;
  const Interval below{{name + '.'}, {name + static_cast<char>('.' + 1)}};
  return WildcardBounds{name, IntervalSet({Interval::point(name), below}, nullptr)};
}

int usefulness(const WildcardBounds& bounds) {
  if (!bounds.selective) return 0;
  return bounds.values->is_points() ? 2 : 1;
}

}  // namespace

std::optional<WildcardBounds> wildcard_bounds(const query::WildcardProjection& projection,
                                              Conjunction conditions,
                                              const query::Collator* collator,
                                              bool same_collation) {
  std::vector<Path> paths;
  for (const Condition* condition : conditions) collect_paths(*condition, {}, paths);
  std::optional<WildcardBounds> best;
  for (const Path& path : paths) {
    auto bounds = bounds_at(projection, conditions, {path, true, collator, same_collation});
    if (bounds && (!best || usefulness(*bounds) > usefulness(*best))) best = std::move(bounds);
  }
  return best;
}

}  // namespace shale::translator
