#include "translator/index/intervals.hpp"

#include <algorithm>
#include <limits>

#include "document/compare.hpp"
#include "document/number.hpp"
#include "document/text.hpp"

namespace shale::translator {
namespace {

// The least value of each rank of types, in order.
const std::vector<Value>& least_values() {
  using namespace std::string_view_literals;
  constexpr auto db_pointer = "\1\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0"sv;
  constexpr auto code_with_scope = "\16\0\0\0\1\0\0\0\0\5\0\0\0\0"sv;
  static const std::vector<Value> values = {
      Value::of(Type::min_key),
      Value::of(Type::undefined),
      Value::null(),
      std::numeric_limits<double>::quiet_NaN(),
      "",
      Document(),
      Value::array({}),
      document::Binary{0, ""},
      Value::object_id(std::string(document::object_id_bytes, '\0')),
      false,
      Value::date(std::numeric_limits<int64_t>::min()),
      Value::timestamp(0),
      document::Regex{"", ""},
      ValueView(Type::db_pointer, db_pointer),
      Value::text(Type::code, ""),
      ValueView(Type::code_with_scope, code_with_scope),
      Value::of(Type::max_key)};
  return values;
}

// Missing for the ranks that have no greatest value, or are not shown with one.
Value greatest_value(const Value& least) {
  if (least.is_number()) return std::numeric_limits<double>::infinity();
  switch (least.type()) {
    case Type::min_key:
    case Type::undefined:
    case Type::null:
    case Type::max_key: return least;
    case Type::object_id: return Value::object_id(std::string(document::object_id_bytes, '\xFF'));
    case Type::boolean: return true;
    case Type::date: return Value::date(std::numeric_limits<int64_t>::max());
    case Type::timestamp: return Value::timestamp(std::numeric_limits<uint64_t>::max());
    default: return {};
  }
}

std::string describe(const Edge& edge) {
  if (!document::is_infinite(edge.value)) return document::describe(edge.value);
  return document::to_double(edge.value) < 0 ? "-inf" : "inf";
}

}  // namespace

Interval Interval::everything() {
  return {{Value::of(Type::min_key), false}, {Value::of(Type::max_key), true}};
}

Interval Interval::bracket(Type type) {
  auto least = least_values().begin();
  while (type_rank(least->type()) != type_rank(type)) ++least;
  const Value greatest = greatest_value(*least);
  return {{*least, false}, greatest.is_missing() ? Edge{least[1], false} : Edge{greatest, true}};
}

IntervalSet::IntervalSet(std::vector<Interval> intervals, const query::Collator* collator)
    : collator_(collator) {
  const auto starts_first = [&](const Interval& left, const Interval& right) {
    return compare(left.low, right.low) < 0;
  };
  std::sort(intervals.begin(), intervals.end(), starts_first);
  for (Interval& next : intervals) {
    if (compare(next.low, next.high) >= 0) continue;
    if (intervals_.empty() || compare(intervals_.back().high, next.low) < 0) {
      intervals_.push_back(std::move(next));
    } else if (compare(intervals_.back().high, next.high) < 0) {
      intervals_.back().high = std::move(next.high);
    }
  }
}

int IntervalSet::compare(const Edge& left, const Edge& right) const {
  const int order = document::compare(left.value, right.value, collator_);
  return order != 0 ? order : static_cast<int>(left.after) - static_cast<int>(right.after);
}

IntervalSet IntervalSet::intersection(const IntervalSet& other) const {
  std::vector<Interval> common;
  auto mine = intervals_.begin();
  auto theirs = other.intervals_.begin();
  while (mine != intervals_.end() && theirs != other.intervals_.end()) {
    const Edge& low = compare(mine->low, theirs->low) > 0 ? mine->low : theirs->low;
    auto& ends_first = compare(mine->high, theirs->high) < 0 ? mine : theirs;
    common.push_back({low, ends_first->high});
    ++ends_first;
  }
  return {std::move(common), collator_};
}

IntervalSet IntervalSet::complement() const {
  std::vector<Interval> gaps = {Interval::everything()};
  for (const Interval& interval : intervals_) {
    gaps.back().high = interval.low;
    gaps.push_back({interval.high, Interval::everything().high});
  }
  return {std::move(gaps), collator_};
}

bool IntervalSet::contains(const Value& value) const {
  return contains(IntervalSet({Interval::point(value)}, collator_));
}

bool IntervalSet::contains(const IntervalSet& other) const {
  return complement().intersection(other).size() == 0;
}

bool IntervalSet::is_points() const {
  return std::all_of(intervals_.begin(), intervals_.end(), [&](const Interval& interval) {
    return document::equal(interval.low.value, interval.high.value, collator_);
  });
}

std::string describe(const Interval& interval, bool descending) {
  const Edge& first = descending ? interval.high : interval.low;
  const Edge& last = descending ? interval.low : interval.high;
  return fmt::format("{}{}, {}{}", first.after == descending ? '[' : '(', describe(first),
                     describe(last), last.after != descending ? ']' : ')');
}

}  // namespace shale::translator
