// Lengths of strings, positions in them, and the parts between positions.

#include "document/intel_decimal.hpp"
#include "document/number.hpp"
#include "query/expression/coerce.hpp"
#include "query/expression/operator.hpp"
#include "query/expression/strings/utf8.hpp"
#include "query/numeric/rounding.hpp"

namespace shale::query::expression {
namespace {

constexpr ErrorCode byte_start_not_a_number{16034};
constexpr ErrorCode byte_count_not_a_number{16035};
constexpr ErrorCode starts_inside_character{28656};
constexpr ErrorCode ends_inside_character{28657};
constexpr ErrorCode start_not_a_number{34450};
constexpr ErrorCode start_not_whole{34451};
constexpr ErrorCode count_not_a_number{34452};
constexpr ErrorCode count_not_whole{34453};
constexpr ErrorCode count_negative{34454};
constexpr ErrorCode start_negative{34455};
constexpr ErrorCode characters_need_string{34471};
constexpr ErrorCode bytes_need_string{34473};
constexpr ErrorCode byte_haystack_not_a_string{40091};
constexpr ErrorCode byte_needle_not_a_string{40092};
constexpr ErrorCode haystack_not_a_string{40093};
constexpr ErrorCode needle_not_a_string{40094};
constexpr ErrorCode bound_not_whole{40096};
constexpr ErrorCode bound_negative{40097};
constexpr ErrorCode byte_start_negative{50752};

Value length_in_bytes(const Operands& operands) {
  return static_cast<int32_t>(operands.get(0, Type::string, bytes_need_string).as_string().size());
}

Value length_in_characters(const Operands& operands) {
  const Value text = operands.get(0, Type::string, characters_need_string);
  return static_cast<int32_t>(count_characters(text.as_string()));
}

// A double is truncated. A decimal is rounded, and is the least long if it is no long.
int64_t to_byte_offset(ValueView number) {
  if (number.is(Type::decimal)) {
    _IDEC_flags flags = 0;
    return bid128_to_int64_rnint(document::to_intel(number.as_decimal()), &flags);
  }
  numeric::check_fits_long(number);
  return document::to_int64_saturated(number);
}

// A string is not copied.
Value coerced_text(Value value) {
  return value.is_string() ? std::move(value) : Value(coerce_to_string(value));
}

Value substring_by_bytes(const Operands& operands) {
  const Value input = coerced_text(operands[0]);
  const std::string_view text = input.as_string();
  const Value start = operands.get(1, TypeSet::numbers(), byte_start_not_a_number);
  const Value count = operands.get(2, TypeSet::numbers(), byte_count_not_a_number);
  const int64_t offset = to_byte_offset(start);
  if (offset < 0) operands.reject(1, start, byte_start_negative, "non-negative");
  // A negative count becomes one that reaches past any end.
  const auto size = static_cast<size_t>(to_byte_offset(count));
  const size_t from = std::min<size_t>(offset, text.size());
  const std::string_view part = text.substr(from, size);
  const auto is_inside = [&](size_t at) { return at < text.size() && is_continuation(text[at]); };
  if (is_inside(from)) {
    fail(starts_inside_character, "{}: Invalid range, starting index is a UTF-8 continuation byte.",
         operands.name());
  }
  if (is_inside(from + part.size())) {
    fail(ends_inside_character,
         "{}: Invalid range, ending index is in the middle of a UTF-8 character.", operands.name());
  }
  return part;
}

Value substring_by_characters(const Operands& operands) {
  const Value input = coerced_text(operands[0]);
  const std::string_view text = input.as_string();
  const Value start = operands[1];
  const int32_t skipped = operands.check_int32(1, start, start_not_a_number, start_not_whole);
  const Value count = operands[2];
  const int32_t taken = operands.check_int32(2, count, count_not_a_number, count_not_whole);
  if (taken < 0) operands.reject(2, count, count_negative, "non-negative");
  if (skipped < 0) operands.reject(1, start, start_negative, "non-negative");
  const ValueIndex* index = skipped == 0 ? nullptr : operands.index_of(input);
  const size_t from =
      index != nullptr ? index->offset_of_character(skipped) : skip_characters(text, 0, skipped);
  return text.substr(from, skip_characters(text, from, taken) - from);
}

size_t read_bound(const Operands& operands, size_t position, size_t if_left_out) {
  if (!operands.has(position)) return if_left_out;
  const Value value = operands[position];
  const int32_t bound = operands.check_int32(position, value, bound_not_whole);
  if (bound < 0) operands.reject(position, value, bound_negative, "non-negative");
  return bound;
}

// The whole match must lie in [start, end).
size_t find_byte(std::string_view text, std::string_view needle, size_t start, size_t end) {
  return text.substr(0, end).find(needle, start);
}

// Only the match's start must lie in [start, end).
size_t find_character(std::string_view text, std::string_view needle, size_t start, size_t end) {
  if (text.empty()) return needle.empty() && start == 0 ? 0 : npos;
  const size_t found = text.find(needle, skip_characters(text, 0, start));
  if (found >= text.size()) return npos;
  const size_t index = count_characters(text.substr(0, found));
  return index < end ? index : npos;
}

template <auto Find, const ErrorCode& BadHaystack, const ErrorCode& BadNeedle>
Value index_of(const Operands& operands) {
  const Value text = operands[0];
  if (text.is_nullish()) return Value::null();
  operands.check(0, text, Type::string, BadHaystack);
  const Value needle = operands.get(1, Type::string, BadNeedle);
  const size_t start = read_bound(operands, 2, 0);
  const size_t end = read_bound(operands, 3, npos);
  const size_t index = Find(text.as_string(), needle.as_string(), start, end);
  return index == npos ? -1 : static_cast<int32_t>(index);
}

}  // namespace

Family string_measuring_operators() {
  return {
      {"$strLenBytes", exactly(1), length_in_bytes},
      {"$strLenCP", exactly(1), length_in_characters},
      {"$substr", exactly(3), substring_by_bytes},
      {"$substrBytes", exactly(3), substring_by_bytes},
      {"$substrCP", exactly(3), substring_by_characters},
      {"$indexOfBytes", between(2, 4),
       index_of<find_byte, byte_haystack_not_a_string, byte_needle_not_a_string>},
      {"$indexOfCP", between(2, 4),
       index_of<find_character, haystack_not_a_string, needle_not_a_string>},
  };
}

}  // namespace shale::query::expression
