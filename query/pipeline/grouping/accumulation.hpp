#pragma once

// The accumulators of one group or bucket.

#include <vector>

#include "query/accumulator/accumulator.hpp"

namespace shale::query {

using AccumulatedFields = std::vector<AccumulatedField>;

// Of two fields with one name, the later takes the place of the earlier.
void add_accumulated_field(AccumulatedFields& fields, Element field, const ContextPtr& context);

// What a key and the fields' arguments read.
Dependencies accumulation_needs(const Expression& key, const AccumulatedFields& fields);

// One input reduced to what is needed of it, to be set aside: the key and the arguments, as an
// array with gaps where an argument is missing.
Document pack_arguments(ValueView key, const AccumulatedFields& fields, const Document& input);
inline ValueView packed_key(DocView packed) {
  return packed.front().value;
}

// Every call takes the same fields, which must outlive it.
class Accumulation {
 public:
  Accumulation(const AccumulatedFields& fields, ValueView key);

  void add(const AccumulatedFields& fields, const Document& input);
  void add_packed(DocView packed);
  size_t bytes() const;
  // {_id: id, field: result, ...}
  Document finish(const AccumulatedFields& fields, ValueView id);

 private:
  std::vector<AccumulatorPtr> accumulators_;
};

}  // namespace shale::query
