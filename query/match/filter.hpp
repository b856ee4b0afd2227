#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "document/vocabulary.hpp"
#include "query/context.hpp"
#include "query/dependencies.hpp"
#include "query/path.hpp"

namespace shale::query {

// What a Condition needs for matching beyond its public fields.
class CompiledTest;
class TextSearch;
namespace geo {
class Near;
}

// A parsed filter is a tree of Conditions, which the matcher and the translator both read. It has
// few kinds: $ne, $nin, $not, $nor and {$exists: false} are `negation`s, and $all is an `all_of`.
// A test on a path holds if it holds for any value that the path reaches.
struct Condition {
  enum class Kind {
    all_of,    // of `children`; true if there are none
    any_of,    // of `children`; false if there are none
    negation,  // of children[0]
    equal,     // `path` against `operand`, and so the next four
    less,
    less_or_equal,
    greater,
    greater_or_equal,
    in,      // `operand` is an array without regexes; those become `regex` siblings in an any_of
    exists,  // `path`
    type,    // `path` has one of `types`
    size,    // `path` is an array of `operand` (an int32) elements
    regex,   // `path` against `operand`, a regex
    // $elemMatch: children[0] holds for one element of the array at `path`. For `element_fields`
    // the element is an object or an array, and the child's paths start in it. For `element_value`
    // the child's paths are empty and stand for the element, which is not searched if an array.
    element_fields,
    element_value,
    other,  // $mod, $bits..., $expr, $jsonSchema, $text, geometry: known to the matcher alone
  };

  Kind kind = Kind::all_of;
  Path path;
  Value operand;
  TypeSet types;
  std::vector<Condition> children;
  std::shared_ptr<const CompiledTest> test;
};

// Where a filter stands, which decides the operators that it may use.
enum class FilterUse {
  query,      // of find, count, distinct and the write commands
  stage,      // $match: no $where and no $near
  validator,  // nor $text
  plain,      // nor $expr and $jsonSchema: arrayFilters, $pull, partial indexes
};

// When several clauses match in arrays, the last one gives the positional `$` its position.
enum class ClauseOrder {
  sorted,   // by operator and then by path, as in MongoDB's updates
  written,  // as in its projections
};

// Immutable, cheap to copy, usable from any thread.
class Filter {
 public:
  // Matches every document.
  Filter();
  // Throws MongoDB's errors. Keeps a copy of `spec`.
  Filter(DocView spec, const ContextPtr& context, FilterUse use = FilterUse::query);

  const Document& spec() const;
  // Of any kind: an all_of or any_of never has just one child, nor a child of its own kind.
  const Condition& root() const;
  const ContextPtr& context() const;
  // Whether there is an $expr in it.
  bool has_expression() const;
  // Its $text, or null.
  const TextSearch* text() const;
  // Its $near or $nearSphere, or null.
  const geo::Near* near() const;
  // Whether only an index can answer it.
  bool needs_index() const { return text() != nullptr || near() != nullptr; }
  // What reading a collection with it tells of each document: bits of metadata.hpp.
  unsigned metadata() const;

  bool matches(DocView document) const;
  // For a document that matches, the array position that the positional `$` stands for.
  std::optional<size_t> matched_position(DocView document,
                                         ClauseOrder order = ClauseOrder::sorted) const;
  void add_dependencies(Dependencies& dependencies) const;

 private:
  struct Parsed;
  std::shared_ptr<const Parsed> parsed_;
};

// $ref, $id and $db, which name fields although they start with `$`.
bool is_db_ref_key(std::string_view key);

// Whether a field's value in a filter is made of operators, as {$gt: 1} is and a DBRef is not.
bool is_operator_document(ValueView value);

}  // namespace shale::query
