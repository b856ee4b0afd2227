#pragma once

#include "query/expression/expression.hpp"
#include "query/pipeline/stage.hpp"
#include "query/projection/projection.hpp"

namespace shale::query {

// $project, $addFields, $set and $unset.
struct ProjectionStage final : TransformStage {
  explicit ProjectionStage(Projection projection) : projection(std::move(projection)) {}

  Document transform(const Document& input) const override { return projection.apply(input); }
  Dependencies needs(const Dependencies& later) const override { return projection.needs(later); }
  bool passes_through(std::string_view field) const override {
    return projection.preserves(Path(field));
  }

  Projection projection;
};

// $replaceRoot and $replaceWith.
struct ReplaceRootStage final : TransformStage {
  explicit ReplaceRootStage(Expression root) : root(std::move(root)) {}

  Document transform(const Document& input) const override;
  Dependencies needs(const Dependencies& later) const override;

  Expression root;
};

}  // namespace shale::query
