#pragma once

#include <optional>

#include "document/vocabulary.hpp"
#include "query/calendar/arithmetic.hpp"

namespace shale::query::window {

// The `range` of a $densify: which values its field should take.
struct DensifyRange {
  enum class Extent {
    full,       // from the least value in the input to the greatest
    partition,  // the same within each partition
    stated,     // from `lower` up to but without `upper`
  };

  // Throws MongoDB's errors.
  explicit DensifyRange(DocView spec);

  // Throws unless a document's value can be stepped from.
  void check(ValueView value) const;
  Value after(ValueView value) const;

  Value step;
  std::optional<calendar::Unit> unit;
  Extent extent = Extent::stated;
  Value lower;
  Value upper;
};

}  // namespace shale::query::window
