#pragma once

// What a filter says about the keys of one index field.
//
//   {a: {$gt: 5, $lt: 9}}   (5, 9); if `a` is multikey only (5, inf], since [1, 20] matches
//   {a: /^ab/}              ["ab", "ac") and the regex itself
//   {a: [1, 2]}             1, the key of a matching array's first element, and [1, 2]

#include <optional>
#include <span>

#include "query/match/filter.hpp"
#include "translator/index/intervals.hpp"

namespace shale::translator {

// Conditions that all hold.
using Conjunction = std::span<const query::Condition* const>;

struct FieldTraits {
  const query::Path& path;
  bool multikey = false;
  // The filter's collator, and whether the keys were made with the same.
  const query::Collator* collator = nullptr;
  bool same_collation = true;
};

// Every matching document has a key in `values`, where a missing field counts as null.
struct Bounds {
  IntervalSet values;
  // Whether a document without arrays on the path matches if its key is in `values`.
  bool exact = false;
  // Whether the values are likely to leave out most documents.
  bool selective = true;
  // Whether only documents that have the field match.
  bool needs_field = false;
  // The $elemMatch whose element holds the key, if any, and the length of its whole path.
  const query::Condition* element = nullptr;
  size_t element_depth = 0;
};

// Nothing if the condition does not bound the field.
std::optional<Bounds> bounds_of(const query::Condition& condition, const FieldTraits& field);

// Narrows `bounds` by those of another condition that holds too.
void narrow(std::optional<Bounds>& bounds, Bounds more, bool multikey);

// Whether a collation can change how the value compares.
bool holds_text(ValueView value);

}  // namespace shale::translator
