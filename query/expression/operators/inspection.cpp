// Operators that tell a fact about one value.

#include "query/expression/operator.hpp"
#include "query/expression/parser.hpp"
#include "query/index/hash.hpp"

namespace shale::query::expression {
namespace {

constexpr ErrorCode bson_size_needs_object{31393};
constexpr ErrorCode binary_size_needs_bytes{51276};
constexpr ErrorCode second_needs_timestamp{5687301};
constexpr ErrorCode increment_needs_timestamp{5687302};
constexpr ErrorCode subtype_needs_binary{10389300};

Value type(const Operands& operands) {
  return type_name(operands[0].type());
}

Value is_array(const Operands& operands) {
  return operands[0].is_array();
}

Value is_number(const Operands& operands) {
  return operands[0].is_number();
}

Value bson_size(const Operands& operands) {
  const Value object = operands[0];
  if (object.is_nullish()) return Value::null();
  operands.check(0, object, Type::object, bson_size_needs_object);
  return static_cast<int32_t>(object.bytes().size());
}

Value binary_size(const Operands& operands) {
  const Value value = operands[0];
  if (value.is_nullish()) return Value::null();
  operands.check(0, value, {Type::string, Type::binary}, binary_size_needs_bytes);
  const std::string_view bytes = value.is_string() ? value.as_string() : value.as_binary().bytes;
  return static_cast<int32_t>(bytes.size());
}

Value subtype(const Operands& operands) {
  const Value value = operands[0];
  if (value.is_nullish()) return Value::null();
  operands.check(0, value, Type::binary, subtype_needs_binary);
  return int32_t{value.as_binary().subtype};
}

Value hash(const Operands& operands) {
  return value_hash(or_null(operands[0]));
}

template <int shift, const ErrorCode& not_timestamp>
Value timestamp_half(const Operands& operands) {
  const Value timestamp = operands[0];
  if (timestamp.is_nullish()) return Value::null();
  operands.check(0, timestamp, Type::timestamp, not_timestamp);
  return int64_t{static_cast<uint32_t>(timestamp.as_timestamp() >> shift)};
}

}  // namespace

Family inspection_operators() {
  return {
      {"$binarySize", exactly(1), binary_size},
      {"$bsonSize", exactly(1), bson_size},
      {"$isArray", exactly(1), is_array},
      {"$isNumber", exactly(1), is_number},
      {"$subtype", exactly(1), subtype},
      {.name = "$toHashedIndexKey", .evaluate = hash, .parse = parse_bare_operand},
      {"$tsIncrement", exactly(1), timestamp_half<0, increment_needs_timestamp>},
      {"$tsSecond", exactly(1), timestamp_half<32, second_needs_timestamp>},
      {"$type", exactly(1), type},
  };
}

}  // namespace shale::query::expression
