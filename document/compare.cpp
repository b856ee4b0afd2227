#include "document/compare.hpp"

#include "document/collator.hpp"
#include "document/number.hpp"

namespace shale::document {
namespace {

template <typename T>
int order(const T& left, const T& right) {
  return left < right ? -1 : right < left ? 1 : 0;
}

// Exact, where converting the integer to a double would round. `right` is not NaN.
int compare_integer_to_double(int64_t left, double right) {
  if (right >= 0x1p63) return -1;
  if (right < -0x1p63) return 1;
  const auto whole = static_cast<int64_t>(right);
  return left != whole ? order(left, whole) : order(static_cast<double>(whole), right);
}

int compare_numbers(ValueView left, ValueView right) {
  if (left.is_integer() && right.is_integer()) return order(left.as_integer(), right.as_integer());
  if (is_nan(left) || is_nan(right)) return order(!is_nan(left), !is_nan(right));
  if (left.is(Type::decimal) || right.is(Type::decimal)) {
    return order(to_exact_decimal(left), to_exact_decimal(right));
  }
  if (left.is_integer()) return compare_integer_to_double(left.as_integer(), right.as_double());
  if (right.is_integer()) return -compare_integer_to_double(right.as_integer(), left.as_double());
  return order(left.as_double(), right.as_double());
}

int compare_elements(DocView left, DocView right, bool with_keys, const Collator* collator) {
  auto other = right.begin();
  for (const auto [key, value] : left) {
    if (other == right.end()) return 1;
    int result = order(type_rank(value.type()), type_rank(other->value.type()));
    if (result == 0 && with_keys) result = key.compare(other->key);
    if (result == 0) result = compare(value, other->value, collator);
    if (result != 0) return result;
    ++other;
  }
  return other == right.end() ? 0 : -1;
}

}  // namespace

int compare(ValueView left, ValueView right, const Collator* collator) {
  if (left.type() != right.type()) {
    if (const int result = order(type_rank(left.type()), type_rank(right.type()))) return result;
  }
  switch (left.type()) {
    case Type::int32:
    case Type::int64:
    case Type::float64:
    case Type::decimal: return compare_numbers(left, right);
    case Type::string:
    case Type::symbol:
      if (collator != nullptr) return collator->compare(left.as_string(), right.as_string());
      [[fallthrough]];
    case Type::code: return left.as_string().compare(right.as_string());
    case Type::object:
    case Type::array:
      return compare_elements(left.as_document(), right.as_document(), left.is_object(), collator);
    case Type::date: return order(left.as_date(), right.as_date());
    case Type::timestamp: return order(left.as_timestamp(), right.as_timestamp());
    case Type::code_with_scope:
      if (const int result = left.as_string().compare(right.as_string())) return result;
      return compare_elements(left.scope(), right.scope(), true, nullptr);
    case Type::binary:
    case Type::db_pointer:
      if (const int result = order(left.bytes().size(), right.bytes().size())) return result;
      [[fallthrough]];
    default: return left.bytes().compare(right.bytes());
  }
}

}  // namespace shale::document
