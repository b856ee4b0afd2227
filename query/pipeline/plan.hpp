#pragma once

#include <optional>

#include "query/pipeline/pipeline.hpp"
#include "query/selection.hpp"

namespace shale::query {

// A pipeline on a collection, divided between storage and memory.
struct Plan {
  // `later` is what is read of the pipeline's output.
  Plan(Namespace collection, const Pipeline& pipeline, ContextPtr context,
       const Dependencies& later = Dependencies::everything());

  StreamPtr open(const CollectionsPtr& collections) const;

  Namespace name;
  // The leading $match, $sort, $skip and $limit. Absent if the pipeline has its own source.
  std::optional<Selection> selection;
  // A $group after them that only counts, so that storage need not return any document.
  std::optional<Step> count;
  Pipeline rest;
};

}  // namespace shale::query
