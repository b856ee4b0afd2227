#pragma once

#include <memory>
#include <vector>

#include "query/context.hpp"
#include "query/dependencies.hpp"
#include "query/expression/expression.hpp"
#include "query/match/filter.hpp"
#include "query/path.hpp"

namespace shale::query {

// What a projection does at one path. No entry's path starts with another's.
struct ProjectionEntry {
  enum class Action {
    include,
    exclude,
    compute,  // the value of `expression` for the whole input document
    // These three are find's alone. They keep a part of the array at the path.
    slice,       // `count` elements from position `skip`, which is from the end if negative
    elem_match,  // the first element that `filter`, an $elemMatch on the path, accepts
    positional,  // the element by which the document matched `filter`, the query's
  };

  Path path;
  Action action = Action::include;
  Expression expression;
  int64_t skip = 0;
  int64_t count = 0;
  Filter filter;
};

// Reshapes documents, for `find` and for the stages $project, $addFields, $set and $unset. The
// parsers throw MongoDB's errors. Immutable, cheap to copy, usable from any thread.
class Projection {
 public:
  // What becomes of the fields that no entry names.
  enum class Mode {
    inclusion,  // dropped. The implied _id is an entry like any other.
    exclusion,  // kept
    addition,   // kept, and every entry is computed
  };

  // Returns documents as they are.
  Projection();
  // Also findAndModify's `fields`. An empty `spec` changes nothing.
  static Projection for_find(DocView spec, const Filter& query, const ContextPtr& context);
  // Each takes the value of its stage.
  static Projection for_project(ValueView spec, const ContextPtr& context);
  static Projection for_add_fields(ValueView spec, const ContextPtr& context);
  static Projection for_unset(ValueView spec);

  Mode mode() const;
  // In the order in which they were written, nested specifications flattened.
  const std::vector<ProjectionEntry>& entries() const;
  bool changes_nothing() const { return mode() != Mode::inclusion && entries().empty(); }

  Document apply(const Document& document) const;

  // What it reads of its input, given what is read of its output.
  Dependencies needs(const Dependencies& later = Dependencies::everything()) const;
  // Whether a filter or a sort on `path` sees the same values before and after.
  bool preserves(const Path& path) const;

 private:
  Projection(Mode mode, std::vector<ProjectionEntry> entries);

  struct Compiled;
  std::shared_ptr<const Compiled> compiled_;
};

}  // namespace shale::query
