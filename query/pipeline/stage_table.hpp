#pragma once

#include <string_view>

#include "query/pipeline/stage.hpp"

namespace shale::query {

// What is known of a stage before its specification is read.
struct StageRow {
  enum class Position {
    anywhere,
    last,
    // First, and makes its own documents, so that the collection is not read.
    source,
  };
  // What the pipeline must run on: a collection, {aggregate: 1}, or either.
  enum class Target { collection, database, either };

  std::string_view name;
  // One of these two, or neither for a stage of MongoDB's that Shale does not have.
  StageParser parse = nullptr;
  StageExpander expand = nullptr;
  // Bits of `within`. The default suits a stage that reads its input and nothing else.
  unsigned refused = within::update | within::change_stream;
  Position position = Position::anywhere;
  // Counts for the first stage only.
  Target target = Target::collection;
};

// Throws for a name that is no stage.
const StageRow& stage_named(std::string_view name);

}  // namespace shale::query
