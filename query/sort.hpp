#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "query/context.hpp"
#include "query/dependencies.hpp"
#include "query/path.hpp"
#include "query/stream.hpp"

namespace shale::query {

struct SortField {
  Path path;
  bool descending = false;
};

// Empty: no order is asked for.
using SortOrder = std::vector<SortField>;

// Throws MongoDB's errors. $natural is not a sort order; `find` handles it before this.
// `metadata` is what the documents carry: bits of metadata.hpp.
SortOrder parse_sort(DocView spec, unsigned metadata = 0);
bool sorts_by_metadata(const SortOrder& order);

// Bytes that sort as the documents do. An array counts as its least element, or its greatest when
// descending, and a missing field as null.
std::string sort_key(DocView document, const SortOrder& order, const Collator* collator);

// A stable sort that keeps only the first `limit` documents, and spills as the context says.
StreamPtr sorted(StreamPtr input, SortOrder order, std::optional<int64_t> limit,
                 ContextPtr context);

}  // namespace shale::query
