#pragma once

#include <cstdint>
#include <vector>

#include "query/pipeline/grouping/accumulation.hpp"
#include "query/pipeline/stage.hpp"

namespace shale::query {

// Groups come out in no particular order. Within one, accumulators see documents in input order.
struct GroupStage final : Stage {
  StreamPtr open(StreamPtr input, const CollectionsPtr& collections) const override;
  Dependencies needs(const Dependencies& /*later*/) const override {
    return accumulation_needs(id, fields);
  }

  // Whether the key is a constant and every field is {$sum: 1}.
  bool only_counts() const;
  // If so, the output for this many documents.
  std::vector<Document> output_for_count(int64_t count) const;

  // A missing result counts as null.
  Expression id;
  AccumulatedFields fields;
  ContextPtr context;
};

}  // namespace shale::query
