#include "transfer/json/wrappers.hpp"

#include <algorithm>
#include <charconv>

#include "document/decimal.hpp"
#include "document/number.hpp"
#include "document/text.hpp"
#include "query/calendar/parse.hpp"
#include "query/expression/conversion/binary_text.hpp"
#include "query/regex.hpp"
#include "transfer/records.hpp"

namespace shale::transfer::json {
namespace {

using query::expression::BinaryFormat;
using query::expression::text_to_bytes;

// Each of these returns a missing value, or throws Error, if the content is wrong.

template <typename Number>
Value unwrap_number(ValueView content, DocView /*object*/) {
  if (!content.is_string()) return {};
  const std::string_view text = content.as_string();
  Number number{};
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
  return error == std::errc() && end == text.end() ? Value(number) : Value();
}

Value unwrap_decimal(ValueView content, DocView /*object*/) {
  if (!content.is_string()) return {};
  const auto number = document::Decimal::parse_exactly(content.as_string());
  return number ? Value(*number) : Value();
}

Value unwrap_object_id(ValueView content, DocView /*object*/) {
  if (!content.is_string() || content.as_string().size() != 2 * document::object_id_bytes)
    return {};
  return Value::object_id(text_to_bytes(content.as_string(), BinaryFormat::hex));
}

// Only ISO 8601, in which no date is ambiguous.
Value unwrap_date(ValueView content, DocView /*object*/) {
  if (const auto milliseconds = document::exact_int64(content)) return Value::date(*milliseconds);
  static const query::Pattern iso(R"(^[+-]?\d{4,}-\d\d-\d\d)", "", code::internal_error);
  if (!content.is_string() || !iso.matches(content.as_string())) return {};
  return Value::date(query::calendar::parse_date(content.as_string()));
}

Value binary_of(ValueView base64, ValueView subtype) {
  constexpr uint8_t old_binary = 2;  // repeats its length
  if (!base64.is_string() || !subtype.is_string() || subtype.as_string().size() > 2) return {};
  const std::string_view digits = subtype.as_string();
  uint8_t number = 0;
  const auto [end, error] = std::from_chars(digits.begin(), digits.end(), number, 16);
  if (error != std::errc() || end != digits.end()) return {};
  const std::string payload = text_to_bytes(base64.as_string(), BinaryFormat::base64);
  std::string bytes;
  if (number == old_binary) document::append_little(bytes, static_cast<uint32_t>(payload.size()));
  bytes += payload;
  return document::Binary{number, bytes};
}

// The content as an object of two fields; else the empty one.
DocView pair_in(ValueView content) {
  return content.is_object() && content.as_document().count() == 2 ? content.as_document()
                                                                   : DocView();
}

Value unwrap_binary(ValueView content, DocView object) {
  if (object.contains("$type")) return binary_of(content, object["$type"]);
  return binary_of(pair_in(content)["base64"], pair_in(content)["subType"]);
}

Value unwrap_uuid(ValueView content, DocView /*object*/) {
  if (!content.is_string()) return {};
  return document::Binary{document::Binary::uuid,
                          text_to_bytes(content.as_string(), BinaryFormat::uuid)};
}

Value regex_of(ValueView pattern, ValueView options) {
  if (!pattern.is_string() || !options.is_string()) return {};
  std::string flags(options.as_string());
  std::sort(flags.begin(), flags.end());
  if (pattern.as_string().find('\0') != std::string_view::npos || flags.starts_with('\0'))
    return {};
  return document::Regex{pattern.as_string(), flags};
}

Value unwrap_regex(ValueView content, DocView /*object*/) {
  return regex_of(pair_in(content)["pattern"], pair_in(content)["options"]);
}

Value unwrap_legacy_regex(ValueView content, DocView object) {
  return regex_of(content, object["$options"]);
}

Value unwrap_timestamp(ValueView content, DocView /*object*/) {
  uint64_t bits = 0;
  for (const std::string_view half : {"t", "i"}) {
    const auto number = document::exact_int64(pair_in(content)[half]);
    if (!number || *number < 0 || *number > UINT32_MAX) return {};
    bits = bits << 32 | *number;
  }
  return Value::timestamp(bits);
}

Value unwrap_code(ValueView content, DocView object) {
  if (!content.is_string()) return {};
  const ValueView scope = object["$scope"];
  if (scope.is_missing()) return Value::text(Type::code, content.as_string());
  if (!scope.is_object()) return {};
  std::string bytes;
  document::append_little(bytes,
                          static_cast<uint32_t>(4 + content.bytes().size() + scope.bytes().size()));
  bytes.append(content.bytes()).append(scope.bytes());
  return ValueView(Type::code_with_scope, bytes);
}

Value unwrap_symbol(ValueView content, DocView /*object*/) {
  return content.is_string() ? Value::text(Type::symbol, content.as_string()) : Value();
}

Value unwrap_db_pointer(ValueView content, DocView /*object*/) {
  const ValueView name = pair_in(content)["$ref"];
  const ValueView id = pair_in(content)["$id"];
  if (!name.is_string() || !id.is(Type::object_id)) return {};
  return ValueView(Type::db_pointer, std::string(name.bytes()).append(id.bytes()));
}

template <Type type>
Value unwrap_constant(ValueView content, DocView /*object*/) {
  const Value expected = type == Type::undefined ? Value(true) : Value(1);
  return content.identical(expected) ? Value::of(type) : Value();
}

struct Wrapper {
  std::string_view key;
  Value (*unwrap)(ValueView content, DocView object);
  std::string_view content;
  std::string_view companion;  // the one other key that may be there
};

constexpr Wrapper wrappers[] = {
    {"$oid", unwrap_object_id, "24 hexadecimal digits"},
    {"$date", unwrap_date, "an ISO 8601 date or milliseconds"},
    {"$numberInt", unwrap_number<int32_t>, "a 32-bit integer in quotes"},
    {"$numberLong", unwrap_number<int64_t>, "a 64-bit integer in quotes"},
    {"$numberDouble", unwrap_number<double>, "a number in quotes"},
    {"$numberDecimal", unwrap_decimal, "a number of up to 34 digits in quotes"},
    {"$binary", unwrap_binary, "base64 and a subType", "$type"},
    {"$uuid", unwrap_uuid, "a UUID"},
    {"$regularExpression", unwrap_regex, "a pattern and options"},
    {"$regex", unwrap_legacy_regex, "a pattern and $options", "$options"},
    {"$timestamp", unwrap_timestamp, "the 32-bit numbers t and i"},
    {"$code", unwrap_code, "a string", "$scope"},
    {"$symbol", unwrap_symbol, "a string"},
    {"$dbPointer", unwrap_db_pointer, "a $ref and an $id"},
    {"$minKey", unwrap_constant<Type::min_key>, "1"},
    {"$maxKey", unwrap_constant<Type::max_key>, "1"},
    {"$undefined", unwrap_constant<Type::undefined>, "true"},
};

const Wrapper* wrapper_of(DocView object) {
  if (!object.front().key.starts_with('$')) return nullptr;
  for (const auto [key, content] : object) {
    const Wrapper* found = std::ranges::find(wrappers, key, &Wrapper::key);
    if (found == std::end(wrappers)) continue;
    // In any other company, $regex is the query operator.
    const bool is_operator = key == "$regex" && !(content.is_string() && object.count() == 2 &&
                                                  object["$options"].is_string());
    return is_operator ? nullptr : found;
  }
  return nullptr;
}

}  // namespace

bool is_wrapper(DocView object) {
  return wrapper_of(object) != nullptr;
}

Value unwrap(DocView object) {
  const Wrapper* wrapper = wrapper_of(object);
  if (wrapper == nullptr) return {};
  const bool accompanied = !wrapper->companion.empty() && object.contains(wrapper->companion);
  if (object.count() != (accompanied ? 2U : 1U)) {
    throw BadRecord(
        fmt::format("{} takes no other key: {}", wrapper->key, document::describe(object)));
  }
  try {
    Value value = wrapper->unwrap(object[wrapper->key], object);
    if (!value.is_missing()) return value;
  } catch (const Error&) {
    // The message below says more than a conversion's.
  }
  throw BadRecord(fmt::format("{} takes {}, not {}", wrapper->key, wrapper->content,
                              document::describe(object[wrapper->key])));
}

}  // namespace shale::transfer::json
