#pragma once

// Sets of values as ranges of stored keys.

#include "translator/index/candidate.hpp"

namespace shale::translator {

struct KeyRanges {
  std::vector<KeyRange> ranges;
  // Whether a bound was too long to store, so that the ranges hold more than was asked for.
  bool widened = false;
};

KeyRanges key_ranges(const Candidate& candidate);

// Tells each of the candidate's ranges what its first `parts`, all points, take of its keys. False
// if one is too long to store.
bool note_shared_bytes(const Candidate& candidate, size_t parts, std::vector<KeyRange>& ranges);

// The range of just this key, which is not yet cut.
KeyRange single_key(std::string key);

// Every stored key whose whole key is in [low, high).
KeyRange stored_range(std::string low, std::string high);

// Above every key.
inline const std::string end_of_keys = "\xFF";

}  // namespace shale::translator
