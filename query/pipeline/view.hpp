#pragma once

#include <memory>
#include <optional>

#include "query/pipeline/stage.hpp"

namespace shale::query {

// A view, followed down to its collection.
struct ResolvedView {
  Namespace collection;
  // An array: the stages of each view on the way, the innermost first.
  Value stages;
  std::shared_ptr<const Collator> collator;

  // The view's stages and then `more`, as an array.
  Value followed_by(DocView more) const;
  // Throws OptionNotSupportedOnView unless `used` is the view's own collation.
  void require_collation(const Collator* used) const;
};

// Nothing if the name is not a view's. Throws ViewDepthLimitExceeded.
std::optional<ResolvedView> resolve_view(Collections& collections, const Namespace& name);

// Throws MongoDB's errors if the view `name` may not be given these options (viewOn, pipeline and
// collation): a bad or forbidden stage, a cycle, too deep a chain, or a view of another collation.
void check_view(Collections& collections, const Namespace& name, DocView options);

}  // namespace shale::query
