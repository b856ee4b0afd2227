#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "document/vocabulary.hpp"

namespace shale::transfer::csv {

// The document that a header describes: "a.b" is a key of a subdocument, and "a.0" and "a.1" are
// the elements of an array. A dot at an end or beside a space, as in "No. of rooms", is just a dot.
class Nesting {
 public:
  // False if an earlier column has this name.
  bool add(std::string_view name, size_t column);

  // One value for each column. What has only missing values is left out, except that an array keeps
  // its positions with nulls. Throws BadRecord if both "a" and "a.b" have a value.
  Document build(std::span<const Value> values) const;

 private:
  struct Node {
    std::string key;
    std::optional<size_t> column;
    std::vector<Node> children;
  };

  static Value value_at(const Node& node, std::span<const Value> values);
  static Document object_at(const Node& node, std::span<const Value> values);
  static Value array_at(const Node& node, std::span<const Value> values);

  Node root_;
};

}  // namespace shale::transfer::csv
