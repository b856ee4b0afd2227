#include "document/text.hpp"

#include <bson.h>

#include "document/decimal.hpp"
#include "document/error.hpp"
#include "document/utf8.hpp"

namespace shale::document {
namespace {

constexpr size_t longest_description = 2000;

std::string describe_container(ValueView container) {
  const DocView elements = container.as_document();
  if (elements.empty()) return container.is_array() ? "[]" : "{}";
  std::string text = container.is_array() ? "[ " : "{ ";
  for (const auto [key, value] : elements) {
    if (text.size() > 2) text += ", ";
    if (text.size() > longest_description) {
      text += "...";
      break;
    }
    if (container.is_object()) text += fmt::format("{}: ", key);
    text += describe(value);
  }
  return text + (container.is_array() ? " ]" : " }");
}

std::string describe_text(std::string_view text) {
  if (text.size() <= longest_description) return fmt::format("\"{}\"", text);
  size_t end = longest_description;
  while (end > 0 && is_continuation(text[end])) --end;
  return fmt::format("\"{}...\"", text.substr(0, end));
}

std::string describe_double(double value) {
  const std::string text = fmt::format("{}", value);
  return text.find_first_of(".en") == std::string::npos ? text + ".0" : text;
}

}  // namespace

Document from_json(std::string_view json) {
  bson_t parsed;
  bson_error_t error;
  if (!bson_init_from_json(&parsed, json.data(), static_cast<ssize_t>(json.size()), &error)) {
    fail(code::failed_to_parse, "invalid JSON: {}", error.message);
  }
  uint32_t size = 0;
  const std::shared_ptr<uint8_t> bytes(bson_destroy_with_steal(&parsed, true, &size), bson_free);
  return Document::share(DocView(reinterpret_cast<const char*>(bytes.get())), bytes);
}

std::string to_json(DocView document) {
  bson_t view;
  bson_init_static(&view, reinterpret_cast<const uint8_t*>(document.bytes().data()),
                   document.size());
  const std::unique_ptr<char, decltype(&bson_free)> json(
      bson_as_canonical_extended_json(&view, nullptr), bson_free);
  if (!json) fail(code::bad_value, "the document has text that is not UTF-8");
  return json.get();
}

std::string describe(ValueView value) {
  switch (value.type()) {
    case Type::object:
    case Type::array: return describe_container(value);
    case Type::int32:
    case Type::int64: return std::to_string(value.as_integer());
    case Type::float64: return describe_double(value.as_double());
    case Type::decimal: return value.as_decimal().to_string();
    case Type::string:
    case Type::symbol: return describe_text(value.as_string());
    case Type::boolean: return value.as_bool() ? "true" : "false";
    case Type::date: return fmt::format("new Date({})", value.as_date());
    case Type::object_id: return fmt::format("ObjectId('{}')", to_hex(value.bytes()));
    case Type::timestamp:
      return fmt::format("Timestamp({}, {})", value.as_timestamp() >> 32,
                         static_cast<uint32_t>(value.as_timestamp()));
    case Type::regex:
      return fmt::format("/{}/{}", value.as_regex().pattern, value.as_regex().flags);
    case Type::binary:
      return fmt::format("BinData({}, {})", value.as_binary().subtype,
                         to_hex(value.as_binary().bytes.substr(0, longest_description / 2)));
    case Type::code:
    case Type::code_with_scope: return fmt::format("Code({})", describe_text(value.as_string()));
    case Type::min_key: return "MinKey";
    case Type::max_key: return "MaxKey";
    default: return std::string(type_name(value.type()));
  }
}

std::string to_hex(std::string_view bytes) {
  std::string hex;
  hex.reserve(bytes.size() * 2);
  for (const char byte : bytes) {
    hex += "0123456789abcdef"[(byte >> 4) & 0xF];
    hex += "0123456789abcdef"[byte & 0xF];
  }
  return hex;
}

}  // namespace shale::document
