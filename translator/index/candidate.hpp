#pragma once

#include <optional>
#include <vector>

#include "translator/index/bounds.hpp"
#include "translator/index_plan.hpp"

namespace shale::translator {

// One part of a key, and the values of it that a scan reads.
struct KeyPart {
  std::string name;  // as explain shows it
  IntervalSet values;
  // What the part is encoded with.
  const query::Collator* collator = nullptr;
  bool descending = false;
};

// One way to read one index.
struct Candidate {
  size_t index;  // position among the IndexFacts
  // The key's first parts. Every one but the last is a set of points; later parts are not bounded.
  std::vector<KeyPart> parts;
  // Whether the index is sure to hold every matching document.
  bool complete = false;
  // Whether the first part leaves out most documents.
  bool selective = false;
  // Whether the parts are the whole key.
  bool whole_key = false;
  // Whether the parts say all that the filter does.
  bool exact = false;
  // Whether the last part is the cells of an area.
  bool narrows_by_place = false;
};

// Nothing if the index cannot be read for these conditions at all, even with a hint.
std::optional<Candidate> make_candidate(std::span<const IndexFacts> indexes, size_t index,
                                        Conjunction conditions, const query::Collator* collator);

// The values that an equality allows in a field that precedes the text or location in `index`.
std::optional<KeyPart> equality_part(const query::IndexField& field, Conjunction conditions,
                                     const query::Collator* collator,
                                     const query::IndexSpec& index);

enum class Direction { forward, backward };

// The direction in which the candidate's documents come in `order`, if there is one. With
// `merged_parts`, it is enough that they do for each value of so many first parts.
std::optional<Direction> sorting_direction(const Candidate& candidate, const IndexFacts& index,
                                           const query::SortOrder& order,
                                           const query::Collator* collator,
                                           size_t merged_parts = 0);

}  // namespace shale::translator
