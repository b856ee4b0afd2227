#pragma once

#include "query/update/array_filters.hpp"
#include "query/update/tree.hpp"

namespace shale::query::update {

// What the dynamic parts of a tree's paths stand for.
struct Bindings {
  const ArrayFilters& array_filters;
  // Gives $ its position. Null in an upsert, where nothing has matched.
  const Filter* matched_by = nullptr;
};

// The document with the tree's operations applied. Only the containers on their paths are rebuilt;
// all else is copied as bytes. Fields keep their places, and new ones follow in FieldOrder. Throws
// MongoDB's errors.
Document apply_tree(const Node& root, DocView document, const Bindings& bindings);

}  // namespace shale::query::update
