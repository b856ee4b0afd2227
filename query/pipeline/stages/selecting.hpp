#pragma once

// $match, $sort, $skip and $limit: the stages that a Selection can stand for.

#include <cstdint>
#include <optional>

#include "query/match/filter.hpp"
#include "query/pipeline/stage.hpp"
#include "query/sort.hpp"

namespace shale::query {

struct MatchStage final : Stage {
  explicit MatchStage(Filter filter) : filter(std::move(filter)) {}

  StreamPtr open(StreamPtr input, const CollectionsPtr& collections) const override;
  Dependencies needs(const Dependencies& later) const override;
  bool passes_through(std::string_view /*field*/) const override { return true; }
  unsigned added_metadata() const override { return filter.metadata(); }

  Filter filter;
};

struct SortStage final : Stage {
  SortStage(SortOrder order, std::optional<int64_t> keep, ContextPtr context)
      : order(std::move(order)), keep(keep), context(std::move(context)) {}

  StreamPtr open(StreamPtr input, const CollectionsPtr& collections) const override;
  Dependencies needs(const Dependencies& later) const override;
  bool passes_through(std::string_view /*field*/) const override { return true; }

  SortOrder order;
  // The $skip and $limit stages that follow read no more documents than this.
  std::optional<int64_t> keep;
  ContextPtr context;
};

struct SkipStage final : Stage {
  explicit SkipStage(int64_t count) : count(count) {}

  StreamPtr open(StreamPtr input, const CollectionsPtr& collections) const override;
  Dependencies needs(const Dependencies& later) const override { return later; }

  int64_t count;
};

struct LimitStage final : Stage {
  explicit LimitStage(int64_t count) : count(count) {}

  StreamPtr open(StreamPtr input, const CollectionsPtr& collections) const override;
  Dependencies needs(const Dependencies& later) const override { return later; }

  int64_t count;  // positive
};

// Consecutive $skip and $limit stages as one skip and then one positive limit.
struct Slice {
  // False, and nothing changes, for any other stage, and for one that cannot be expressed.
  bool absorb(const Stage& stage);
  // How many documents it reads at most.
  std::optional<int64_t> end() const;

  int64_t skip = 0;
  std::optional<int64_t> limit;
};

}  // namespace shale::query
