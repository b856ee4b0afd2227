#pragma once

// Which values a filter's path reaches. This is the only place that knows MongoDB's rules:
//
//   a.b  in {a: {c: 1}}, {a: 1}, {}        missing
//   a.b  in {a: [{b: 1}, {c: 2}, 3, [4]]}  1, missing: of an array only the objects are entered
//   a.0  in {a: [5, {0: 6}]}               5, 6: a number is both a position and a key
//   a    in {a: [1, [2]]}                  1, [2], [1, [2]]: a final array is searched, one deep
//   a.1  in {a: [1, [2]]}                  [2]: unless it was reached by its position

#include <optional>

#include "document/vocabulary.hpp"
#include "query/path.hpp"

namespace shale::query::match {

// What is tested of an array that a path ends at.
enum class Leaf { elements_too, array_only };

using Position = std::optional<size_t>;

template <typename Test>
class Traversal {
 public:
  Traversal(const Path& path, Leaf leaf, const Test& test, Position& position)
      : path_(path), leaf_(leaf), test_(test), position_(position) {}

  bool in_document(DocView document, size_t part) const {
    ValueView value = document[path_[part]];
    while (++part < path_.size() && value.is_object()) value = value.as_document()[path_[part]];
    if (part == path_.size()) return at_end(value);
    return value.is_array() ? in_array(value.as_document(), part) : test_(ValueView());
  }

 private:
  bool at_end(ValueView value) const {
    if (value.is_array() && leaf_ == Leaf::elements_too) {
      size_t index = 0;
      for (const Element element : value.as_document()) {
        if (test_(element.value)) return found_at(index);
        ++index;
      }
    }
    return test_(value);
  }

  bool in_array(DocView array, size_t part) const {
    const Position named = array_position(path_[part]);
    size_t index = 0;
    for (const auto [key, element] : array) {
      if (element.is_object() && in_document(element.as_document(), part)) return found_at(index);
      if (index == named && in_named_element(element, part + 1)) return true;
      ++index;
    }
    return false;
  }

  bool in_named_element(ValueView element, size_t part) const {
    if (part == path_.size()) return test_(element);
    if (element.is_object()) return in_document(element.as_document(), part);
    return element.is_array() && in_array(element.as_document(), part);
  }

  bool found_at(size_t index) const {
    position_ = index;
    return true;
  }

  const Path& path_;
  Leaf leaf_;
  const Test& test_;
  Position& position_;
};

// Whether `test` holds for a value that the path reaches from `root`, which must be an object or
// an array unless the path is empty. If the value was found by searching arrays, `position` is set
// to its place in the outermost one.
template <typename Test>
bool any_reached(ValueView root, const Path& path, Leaf leaf, const Test& test,
                 Position& position) {
  if (path.empty()) return test(root);
  return Traversal<Test>(path, leaf, test, position).in_document(root.as_document(), 0);
}

template <typename Test>
bool any_reached(ValueView root, const Path& path, Leaf leaf, const Test& test) {
  Position unused;
  return any_reached(root, path, leaf, test, unused);
}

// What must be read to follow a path. A part that may be a position needs the whole array, or its
// elements would be renumbered.
inline Path up_to_first_position(const Path& path) {
  for (size_t i = 1; i < path.size(); ++i) {
    if (array_position(path[i])) return path.slice(0, i);
  }
  return path;
}

}  // namespace shale::query::match
