// Operators that look into an array.

#include <algorithm>
#include <limits>

#include "document/compare.hpp"
#include "query/expression/operator.hpp"
#include "query/expression/operators/folding.hpp"

namespace shale::query::expression {
namespace {

constexpr ErrorCode size_needs_array{17124};
constexpr ErrorCode element_needs_array{28689};
constexpr ErrorCode index_not_number{28690};
constexpr ErrorCode index_not_int{28691};
constexpr ErrorCode slice_needs_array{28724};
constexpr ErrorCode slice_position_not_number{28725};
constexpr ErrorCode slice_position_not_int{28726};
constexpr ErrorCode slice_length_not_number{28727};
constexpr ErrorCode slice_length_not_int{28728};
constexpr ErrorCode slice_length_not_positive{28729};
constexpr ErrorCode in_needs_array{40081};
constexpr ErrorCode search_needs_array{40090};
constexpr ErrorCode searched_not_array{50809};
constexpr ErrorCode search_bound_not_int{9711600};
constexpr ErrorCode search_bound_negative{9711601};

constexpr int64_t no_limit = std::numeric_limits<int32_t>::max();

int64_t length(ValueView array, const ValueIndex* index) {
  return static_cast<int64_t>(index != nullptr ? index->elements().size()
                                               : array.as_document().count());
}

Value size(const Operands& operands) {
  const Value array = operands.get(0, Type::array, size_needs_array);
  return static_cast<int32_t>(length(array, operands.index_of(array)));
}

// A negative index counts from the end.
Value element_at(const Operands& operands, const Value& array, ValueView index) {
  if (array.is_nullish() || index.is_nullish()) return Value::null();
  operands.check(0, array, Type::array, element_needs_array);
  int64_t position = operands.check_int32(1, index, index_not_number, index_not_int);
  const ValueIndex* indexed = position == 0 ? nullptr : operands.index_of(array);
  if (position < 0) position += length(array, indexed);
  if (position < 0) return {};
  if (indexed == nullptr) return array.share(array.as_document().at(position));
  return position < length(array, indexed) ? array.share(indexed->elements()[position]) : Value();
}

Value element(const Operands& operands) {
  const Value array = operands[0];
  return element_at(operands, array, operands[1]);
}

template <int32_t index>
Value fixed_element(const Operands& operands) {
  return element_at(operands, operands[0], Value(index));
}

Value subarray(const Operands& operands, const Value& array, int64_t start, int64_t count) {
  const ValueIndex* index = start == 0 ? nullptr : operands.index_of(array);
  if (start < 0) start = std::max<int64_t>(start + length(array, index), 0);
  if (index != nullptr) {
    const auto rest = index->elements().subspan(std::min(start, length(array, index)));
    return document::to_array(rest.first(std::min<size_t>(count, rest.size())));
  }
  ArrayBuilder result;
  int64_t position = 0;
  for (const Element element : array.as_document()) {
    if (position >= start + count) break;
    if (position++ >= start) result.add(element.value);
  }
  return result.finish();
}

Value slice(const Operands& operands) {
  const Value array = operands[0];
  const Value second = operands[1];
  if (array.is_nullish() || second.is_nullish()) return Value::null();
  operands.check(0, array, Type::array, slice_needs_array);
  const int32_t number =
      operands.check_int32(1, second, slice_position_not_number, slice_position_not_int);
  if (!operands.has(2)) {
    return number < 0 ? subarray(operands, array, number, no_limit)
                      : subarray(operands, array, 0, number);
  }
  const Value third = operands[2];
  if (third.is_nullish()) return Value::null();
  const int32_t count =
      operands.check_int32(2, third, slice_length_not_number, slice_length_not_int);
  if (count <= 0) operands.reject(2, third, slice_length_not_positive, "positive");
  return subarray(operands, array, number, count);
}

// The first position in [start, end) that holds the value, or -1.
int32_t find(const Operands& operands, const Value& array, ValueView wanted, int64_t start,
             int64_t end) {
  if (const ValueIndex* index = operands.index_of(array)) {
    const std::optional<size_t> found = index->find(wanted, start);
    return found && static_cast<int64_t>(*found) < end ? static_cast<int32_t>(*found) : -1;
  }
  int32_t position = 0;
  for (const Element element : array.as_document()) {
    if (position >= end) break;
    if (position >= start && document::equal(element.value, wanted, operands.collator())) {
      return position;
    }
    ++position;
  }
  return -1;
}

Value contains(const Operands& operands) {
  const Value wanted = operands[0];
  return find(operands, operands.get(1, Type::array, in_needs_array), wanted, 0, no_limit) >= 0;
}

int64_t search_bound(const Operands& operands, size_t position, int64_t if_left_out) {
  if (!operands.has(position)) return if_left_out;
  const Value value = operands[position];
  const int32_t bound = operands.check_int32(position, value, search_bound_not_int);
  if (bound < 0) operands.reject(position, value, search_bound_negative, "nonnegative");
  return bound;
}

Value index_of(const Operands& operands) {
  const Value array = operands[0];
  if (array.is_nullish()) return Value::null();
  operands.check(0, array, Type::array,
                 is_prepared_operand(operands.call(), 0) ? searched_not_array : search_needs_array);
  const Value wanted = operands[1];
  const int64_t start = search_bound(operands, 2, 0);
  return find(operands, array, wanted, start, search_bound(operands, 3, no_limit));
}

}  // namespace

Family array_access_operators() {
  return {
      {"$arrayElemAt", exactly(2), element, prepare_index<0>},
      {"$first", exactly(1), fixed_element<0>},
      {"$in", exactly(2), contains, prepare_index<1>},
      {"$indexOfArray", between(2, 4), index_of, prepare_index<0>},
      {"$last", exactly(1), fixed_element<-1>},
      {"$size", exactly(1), size},
      {"$slice", between(2, 3), slice, prepare_index<0>},
  };
}

}  // namespace shale::query::expression
