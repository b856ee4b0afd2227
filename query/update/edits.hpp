#pragma once

#include <string_view>
#include <vector>

#include "query/update/update.hpp"

namespace shale::query {

// An operation so plain that storage may carry it out without reading the document: $set, $inc or
// $push of a scalar, at a top-level key other than _id. It points into the update's spec.
struct Edit {
  enum class Kind { set, increment, push };

  Kind kind;
  std::string_view key;
  ValueView value;
};

// All that the update does to a document that exists, in the order in which it adds missing keys.
// Empty if it does anything else. The spec must have passed parse_update().
std::vector<Edit> plain_edits(const UpdateSpec& spec);

}  // namespace shale::query
