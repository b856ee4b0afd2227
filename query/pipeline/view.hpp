#pragma once

#include <memory>
#include <optional>

#include "query/pipeline/pipeline.hpp"

namespace shale::query {

// What reading a name comes to: a collection, and the stages of the views on the way to it.
struct Source {
  Namespace collection;
  Pipeline stages;
};

// Follows `where.name` through any views. Throws ViewDepthLimitExceeded, and
// OptionNotSupportedOnView unless the context's collation is the view's own.
Source resolve_source(Collections& collections, const StageContext& where);

// The output of `pipeline` run on `where.name`, which may be a view. `later` is what is read of it.
StreamPtr run_pipeline(const CollectionsPtr& collections, const Pipeline& pipeline,
                       const StageContext& where,
                       const Dependencies& later = Dependencies::everything());

// Throws MongoDB's errors if the view `name` may not be given these options (viewOn, pipeline and
// collation): a bad or forbidden stage, a cycle, too deep a chain, or a view of another collation.
void check_view(Collections& collections, const Namespace& name, DocView options);

}  // namespace shale::query
