#pragma once

#include <memory>

#include "query/context.hpp"
#include "query/match/filter.hpp"

namespace shale::query {

// Views, which must outlive the Update.
struct UpdateSpec {
  // An object of operators, a replacement, or an array of stages.
  ValueView update;
  DocView array_filters;
  // Variables of a pipeline, which hide the context's. An object, or missing.
  ValueView constants;
  // Otherwise a replacement's empty top-level timestamps become the current time.
  bool keep_empty_timestamps = false;
};

// What one update statement does to the documents that its filter matches. Immutable, and usable
// from any thread. Everything here throws MongoDB's errors.
class Update {
 public:
  virtual ~Update() = default;

  // The new content of a document that the filter matches. Its _id is equal to the old one.
  virtual Document apply(DocView document) const = 0;
  // What an upsert inserts. If it has an _id, that is not yet checked nor moved to the front.
  virtual Document upsert() const = 0;
};

// Under the filter's context.
std::shared_ptr<const Update> parse_update(const UpdateSpec& spec, const Filter& filter);

// Whether an UpdateSpec::update is a whole new document.
bool is_replacement(ValueView update);

}  // namespace shale::query
