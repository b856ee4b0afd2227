#pragma once

// What an accumulator is made of: a class, and a row in its family's table.

#include <memory>
#include <string_view>
#include <vector>

#include "query/accumulator/accumulator.hpp"

namespace shale::query::accumulator {

// An accumulator over a window that moves on, so that values also leave it.
class Sliding : public Accumulator {
 public:
  // `value` is the oldest of those that were added and not yet removed.
  virtual void remove(ValueView value) = 0;
};

// What an accumulator starts from.
struct Setup {
  const AccumulatorCall& call;
  size_t n = 1;
  // Whether values may be removed, so that none can be dropped early.
  bool slides = false;
  // Of equal values such as 1 and 1.0, $min and $max keep the last in a group, else the first.
  bool in_group = false;
  // The group's _id, if that is a document.
  DocView group_fields;

  const Collator* collator() const { return call.context->collator.get(); }
};

struct Row {
  std::string_view name;
  AccumulatorPtr (*make)(const Setup& setup);
  // Null if it is no window function.
  std::unique_ptr<Sliding> (*make_sliding)(const Setup& setup) = nullptr;
  // Fills in the call, whose row and context are set. Null if `spec` is just the argument.
  void (*parse)(ValueView spec, AccumulatorCall& call) = nullptr;
};

// For rows: {"$sum", make<Sum>, make_sliding<SlidingSum>}.
template <typename State>
AccumulatorPtr make(const Setup& setup) {
  return std::make_unique<State>(setup);
}

template <typename State>
std::unique_ptr<Sliding> make_sliding(const Setup& setup) {
  return std::make_unique<State>(setup);
}

using Family = std::vector<Row>;

// Null if there is none of this name.
const Row* find_row(std::string_view name);

// `spec` is the value under the row's name.
AccumulatorCall parse_call(const Row& row, ValueView spec, const ContextPtr& context);

// The `n` of $firstN and its kin, as expressions and window functions check it.
size_t checked_n(ValueView n);

// Throws ExceededMemoryLimit if `bytes` is more than one accumulator may hold.
void check_memory(const AccumulatorCall& call, size_t bytes);

// What a kept value costs, with its share of a node and of allocator overhead.
inline size_t kept_bytes(ValueView value) {
  return sizeof(Value) + 48 + value.bytes().size();
}

}  // namespace shale::query::accumulator
