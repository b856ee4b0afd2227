#pragma once

// Sets of values, as intervals in the order of document::compare under one collator.

#include <string>
#include <vector>

#include "query/context.hpp"

namespace shale::translator {

// A place between values: just before `value` or just after it.
struct Edge {
  Value value;
  bool after = false;
};

// The values between two edges.
struct Interval {
  Edge low;
  Edge high;

  static Interval point(const Value& value) { return {{value, false}, {value, true}}; }
  static Interval everything();
  // All values that compare with this type's by value: every number, or every string.
  static Interval bracket(Type type);
};

class IntervalSet {
 public:
  // The intervals may be empty, overlap, and come in any order.
  IntervalSet(std::vector<Interval> intervals, const query::Collator* collator);

  // Ascending, disjoint, and none of them empty.
  const std::vector<Interval>& intervals() const { return intervals_; }
  size_t size() const { return intervals_.size(); }

  IntervalSet intersection(const IntervalSet& other) const;
  IntervalSet complement() const;

  bool contains(const Value& value) const;
  bool contains(const IntervalSet& other) const;
  // Whether each interval holds a single value. True of the empty set.
  bool is_points() const;
  bool is_everything() const { return complement().size() == 0; }

 private:
  int compare(const Edge& left, const Edge& right) const;

  std::vector<Interval> intervals_;
  const query::Collator* collator_;
};

// In the notation of explain's indexBounds: "(5, inf]".
std::string describe(const Interval& interval, bool descending);

}  // namespace shale::translator
