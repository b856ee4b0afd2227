// Operators on whole objects.

#include <algorithm>

#include "query/expression/limits.hpp"
#include "query/expression/operator.hpp"

namespace shale::query::expression {
namespace {

constexpr ErrorCode pairs_not_array{40386};
constexpr ErrorCode fields_not_object{40390};
constexpr ErrorCode expected_object_pair{40391};
constexpr ErrorCode object_pair_size{40392};
constexpr ErrorCode object_pair_names{40393};
constexpr ErrorCode object_pair_key_not_string{40394};
constexpr ErrorCode array_pair_key_not_string{40395};
constexpr ErrorCode expected_array_pair{40396};
constexpr ErrorCode array_pair_size{40397};
constexpr ErrorCode not_a_pair{40398};
constexpr ErrorCode merge_needs_objects{40400};
constexpr ErrorCode array_pair_key_has_nul{4940400};
constexpr ErrorCode object_pair_key_has_nul{4940401};

// A key that repeats keeps its first position and takes its last value.
Document object_of(std::vector<Element> fields) {
  std::vector<Element*> by_key;
  by_key.reserve(fields.size());
  for (Element& field : fields) by_key.push_back(&field);
  std::sort(by_key.begin(), by_key.end(), [](const Element* left, const Element* right) {
    const int order = left->key.compare(right->key);
    return order != 0 ? order < 0 : left < right;
  });
  Element* first = nullptr;
  for (Element* field : by_key) {
    if (first != nullptr && first->key == field->key) {
      first->value = std::exchange(field->value, ValueView());
    } else {
      first = field;
    }
  }
  DocBuilder result;
  for (const Element& field : fields) result.add(field);
  return result.finish();
}

Value merge_objects(const Operands& operands) {
  std::vector<Value> inputs;
  inputs.reserve(operands.size());  // views into short values must not move
  std::vector<Element> fields;
  size_t bytes = 0;
  const auto add = [&](size_t position, ValueView object) {
    if (object.is_nullish()) return;
    operands.check(position, object, Type::object, merge_needs_objects);
    check_result_size(operands.name(), bytes += object.bytes().size());
    for (const Element field : object.as_document()) fields.push_back(field);
  };
  for (size_t i = 0; i < operands.size(); ++i) {
    const Value& input = inputs.emplace_back(operands[i]);
    if (operands.size() == 1 && input.is_array()) {
      for (const Element element : input.as_document()) add(i, element.value);
    } else {
      add(i, input);
    }
  }
  return object_of(std::move(fields));
}

Value object_to_array(const Operands& operands) {
  const Value object = operands[0];
  if (object.is_nullish()) return Value::null();
  operands.check(0, object, Type::object, fields_not_object);
  ArrayBuilder pairs;
  for (const auto [key, value] : object.as_document()) {
    pairs.add(DocBuilder().add("k", key).add("v", value).finish());
  }
  return pairs.finish();
}

std::string_view checked_key(ValueView key, ErrorCode not_string, ErrorCode has_nul) {
  if (!key.is_string()) {
    fail(not_string, "$arrayToObject requires keys of type string, found: {}",
         type_name(key.type()));
  }
  if (key.as_string().find('\0') != std::string_view::npos) {
    fail(has_nul, "Key field cannot contain an embedded null byte");
  }
  return key.as_string();
}

// [key, value]
Element read_array_pair(DocView pair) {
  if (pair.count() != 2) {
    fail(array_pair_size, "$arrayToObject requires arrays of size 2, found size: {}", pair.count());
  }
  return {checked_key(pair.at(0), array_pair_key_not_string, array_pair_key_has_nul), pair.at(1)};
}

// {k: key, v: value}
Element read_object_pair(DocView pair) {
  const bool has_two = pair.count() == 2;
  if (!has_two || !pair.contains("k") || !pair.contains("v")) {
    fail(has_two ? object_pair_names : object_pair_size,
         "$arrayToObject requires objects with exactly the keys 'k' and 'v'");
  }
  return {checked_key(pair["k"], object_pair_key_not_string, object_pair_key_has_nul), pair["v"]};
}

// The first pair decides which of the two forms they all have.
Value array_to_object(const Operands& operands) {
  const Value array = operands[0];
  if (array.is_nullish()) return Value::null();
  operands.check(0, array, Type::array, pairs_not_array);
  const ValueView first = array.as_document().front().value;
  if (!first.is_missing() && !first.is_container()) {
    fail(not_a_pair, "Unrecognised input type format for $arrayToObject: {}",
         type_name(first.type()));
  }
  std::vector<Element> fields;
  for (const auto [index, pair] : array.as_document()) {
    if (pair.type() != first.type()) {
      fail(first.is_array() ? expected_array_pair : expected_object_pair,
           "$arrayToObject requires a consistent input format, but found {} after {}",
           type_name(pair.type()), type_name(first.type()));
    }
    fields.push_back((pair.is_array() ? read_array_pair : read_object_pair)(pair.as_document()));
  }
  return object_of(std::move(fields));
}

}  // namespace

Family object_operators() {
  return {
      {"$arrayToObject", exactly(1), array_to_object},
      {"$mergeObjects", variadic(), merge_objects},
      {"$objectToArray", exactly(1), object_to_array},
  };
}

}  // namespace shale::query::expression
