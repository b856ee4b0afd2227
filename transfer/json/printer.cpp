// libbson's own writer prints 0.1 as 0.10000000000000000555, and a small long as an int.

#include "transfer/json/printer.hpp"

#include <rapidjson/prettywriter.h>
#include <rapidjson/stringbuffer.h>

#include <cmath>

#include "document/decimal.hpp"
#include "document/text.hpp"
#include "document/validate.hpp"
#include "query/calendar/format.hpp"
#include "query/expression/conversion/binary_text.hpp"
#include "query/expression/conversion/number_text.hpp"
#include "transfer/json/wrappers.hpp"
#include "transfer/records.hpp"

namespace shale::transfer::json {
namespace {

constexpr int64_t year_10000 = 253'402'300'800'000;

Document wrap_binary(document::Binary binary) {
  using query::expression::BinaryFormat;
  if (binary.subtype == 2 && binary.bytes.size() >= 4) binary.bytes.remove_prefix(4);
  const std::string base64 = query::expression::binary_to_text(binary, BinaryFormat::base64);
  return {{"$binary",
           Document{{"base64", base64}, {"subType", fmt::format("{:02x}", binary.subtype)}}}};
}

Document wrap_date(int64_t date, bool canonical) {
  if (canonical || date < 0 || date >= year_10000) {
    return {{"$date", Document{{"$numberLong", std::to_string(date)}}}};
  }
  const std::string_view format =
      date % 1000 == 0 ? "%Y-%m-%dT%H:%M:%SZ" : query::calendar::iso_format;
  return {{"$date", query::calendar::format_date(date, format)}};
}

// The object that stands for a value that is no JSON type.
Document wrap(ValueView value, bool canonical) {
  switch (value.type()) {
    case Type::int32: return {{"$numberInt", std::to_string(value.as_int32())}};
    case Type::int64: return {{"$numberLong", std::to_string(value.as_int64())}};
    case Type::float64: return {{"$numberDouble", print_double(value.as_double())}};
    case Type::decimal: return {{"$numberDecimal", value.as_decimal().to_string()}};
    case Type::object_id: return {{"$oid", document::to_hex(value.bytes())}};
    case Type::date: return wrap_date(value.as_date(), canonical);
    case Type::binary: return wrap_binary(value.as_binary());
    case Type::regex:
      return {{"$regularExpression", Document{{"pattern", value.as_regex().pattern},
                                              {"options", value.as_regex().flags}}}};
    case Type::timestamp:
      return {{"$timestamp",
               Document{{"t", Value::narrowest(static_cast<int64_t>(value.as_timestamp() >> 32))},
                        {"i", Value::narrowest(static_cast<uint32_t>(value.as_timestamp()))}}}};
    case Type::code: return {{"$code", value.as_string()}};
    case Type::code_with_scope: return {{"$code", value.as_string()}, {"$scope", value.scope()}};
    case Type::symbol: return {{"$symbol", value.as_string()}};
    case Type::db_pointer: {
      const std::string_view id = value.bytes().substr(4 + value.as_string().size() + 1);
      return {{"$dbPointer", Document{{"$ref", value.as_string()}, {"$id", Value::object_id(id)}}}};
    }
    case Type::min_key: return {{"$minKey", 1}};
    case Type::max_key: return {{"$maxKey", 1}};
    default: return {{"$undefined", true}};
  }
}

bool keeps_type_bare(ValueView value) {
  if (value.is(Type::float64)) return std::isfinite(value.as_double());
  return value.is_integer() && Value::narrowest(value.as_integer()).type() == value.type();
}

template <typename Writer>
class Printer {
 public:
  Printer(Writer& writer, Style style) : writer_(writer), style_(style) {}

  // The numbers of a wrapper itself are always bare.
  void print(ValueView value, bool in_wrapper = false) {
    if (value.is_string()) {
      string(value.as_string());
    } else if (value.is_array()) {
      writer_.StartArray();
      for (const Element element : value.as_document()) print(element.value);
      writer_.EndArray();
    } else if (value.is_object()) {
      object(value.as_document(), in_wrapper);
    } else if (value.is_null()) {
      writer_.Null();
    } else if (value.is(Type::boolean)) {
      writer_.Bool(value.as_bool());
    } else if ((style_.canonical && !in_wrapper) || !keeps_type_bare(value)) {
      object(wrap(value, style_.canonical), true);
    } else if (value.is_integer()) {
      writer_.Int64(value.as_integer());
    } else {
      const std::string text = print_double(value.as_double());
      writer_.RawValue(text.data(), text.size(), rapidjson::kNumberType);
    }
  }

 private:
  void string(std::string_view text) {
    if (!document::is_utf8(text)) {
      throw BadRecord("it holds text that is not UTF-8, which only --format bson can keep");
    }
    writer_.String(text.data(), static_cast<rapidjson::SizeType>(text.size()));
  }

  void object(DocView fields, bool in_wrapper) {
    if (!in_wrapper && is_wrapper(fields) && !(style_.holds_filters && fields.contains("$regex"))) {
      throw BadRecord(fmt::format("{} would read back as another type; --format bson can keep it",
                                  document::describe(fields)));
    }
    writer_.StartObject();
    for (const auto [key, value] : fields) {
      string(key);
      print(value, in_wrapper && key != "$scope");
    }
    writer_.EndObject();
  }

  Writer& writer_;
  Style style_;
};

}  // namespace

std::string print(ValueView value, Style style) {
  rapidjson::StringBuffer text;
  if (style.pretty) {
    rapidjson::PrettyWriter writer(text);
    writer.SetIndent(' ', 2);
    Printer(writer, style).print(value);
  } else {
    rapidjson::Writer writer(text);
    Printer(writer, style).print(value);
  }
  return {text.GetString(), text.GetSize()};
}

std::string print_double(double value) {
  std::string text = query::expression::double_to_text(value);
  if (text.find_first_not_of("-0123456789") == std::string::npos) text += ".0";
  return text;
}

}  // namespace shale::transfer::json
