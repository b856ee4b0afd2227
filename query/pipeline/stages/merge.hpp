#pragma once

#include <vector>

#include "query/expression/expression.hpp"
#include "query/pipeline/stage.hpp"

namespace shale::query {

struct MergeStage final : Stage {
  enum class WhenMatched { merge, replace, keep_existing, fail, pipeline };
  enum class WhenNotMatched { insert, discard, fail };

  StreamPtr open(StreamPtr input, const CollectionsPtr& collections) const override;
  void add_accesses(std::vector<Access>& accesses) const override;

  ContextPtr context;
  Namespace target;
  // Whether the pipeline reads the collection that it writes.
  bool reads_target = false;
  std::vector<Path> on;
  // Whether `on` was given, in which case even _id needs an index of the same collation.
  bool names_on = false;
  WhenMatched when_matched = WhenMatched::merge;
  WhenNotMatched when_not_matched = WhenNotMatched::insert;
  // For WhenMatched::pipeline: its stages, and an object of its variables, `new` among them.
  Value stages;
  Expression variables;
};

}  // namespace shale::query
