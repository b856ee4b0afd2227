#pragma once

// An index filter limits the queries of one shape to some of the collection's indexes, and
// overrides their hints. A shape is a filter without its values, a sort and a collation. A
// projection is no part of it, since no choice of index depends on one.

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "storage/collection_info.hpp"
#include "storage/session.hpp"
#include "translator/index_plan.hpp"

namespace shale::storage {

struct CollectionState;

struct IndexFilter {
  // `entry` is {query, sort, projection, collation, indexes}, as planCacheListFilters shows it.
  IndexFilter(DocView entry, const CollectionState& state);

  std::string shape;
  // As the state's own, but that the indexes which it does not allow are hidden.
  std::vector<translator::IndexFacts> facts;
  std::vector<std::unique_ptr<const query::IndexSpec>> hidden_specs;
};

// Null if none applies.
const IndexFilter* index_filter_of(const CollectionState& state, const query::Selection& selection);

// The translator's functions, under the filter that applies.
std::optional<translator::IndexPlan> choose_indexes(const CollectionState& state,
                                                    const query::Selection& selection);
std::vector<Document> chosen_bounds(const CollectionState& state,
                                    const query::Selection& selection);

// None for a missing collection.
std::vector<Document> list_index_filters(Session& session, const Namespace& name);
// These throw NamespaceNotFound, and MongoDB's errors for the entry's query, sort and collation.
void set_index_filter(Session& session, const Namespace& name, const Document& entry);
// The one with the shape of `entry`, or all without it.
void clear_index_filters(Session& session, const Namespace& name,
                         const std::optional<Document>& entry);

}  // namespace shale::storage
