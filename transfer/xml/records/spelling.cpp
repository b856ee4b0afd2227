#include "transfer/xml/records/spelling.hpp"

#include <fmt/chrono.h>
#include <unicode/utf8.h>

#include <charconv>

#include "document/decimal.hpp"
#include "document/text.hpp"
#include "document/validate.hpp"
#include "transfer/json/parser.hpp"
#include "transfer/records.hpp"
#include "transfer/xml/parse/event.hpp"

namespace shale::transfer::xml {
namespace {

template <typename Number>
Value read_number(std::string_view text) {
  Number number{};
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
  return error == std::errc() && end == text.end() ? Value(number) : Value();
}

Value read_json_scalar(std::string_view text) {
  const Document holder = document::from_json(fmt::format("{{\"v\": {}}}", text));
  return holder.count() == 1 ? Value(holder["v"]) : Value();
}

Value read_wrapped(std::string_view wrapper, std::string_view text) {
  return read_json_scalar(fmt::format("{{\"{}\": \"{}\"}}", wrapper, text));
}

Value read_json_value(std::string_view text) {
  try {
    return json::Parser().value(text);
  } catch (const BadRecord&) {
    return {};
  }
}

std::string write_json_value(ValueView value) {
  const std::string holder = document::to_json(Document{{"v", value}});
  const size_t start = holder.find(':') + 1;
  return std::string(trim(std::string_view(holder).substr(start, holder.size() - start - 1)));
}

std::string write_iso_date(ValueView value) {
  constexpr int64_t year_10000 = 253'402'300'800'000;
  const int64_t milliseconds = std::clamp(value.as_date(), -year_10000, year_10000);
  const int64_t fraction = (milliseconds % 1000 + 1000) % 1000;
  const std::tm time = fmt::gmtime(static_cast<std::time_t>((milliseconds - fraction) / 1000));
  return fmt::format("{:%Y-%m-%dT%H:%M:%S}.{:03}Z", time, fraction);
}

Value read_hex_bson(std::string_view text) {
  if (text.size() % 2 != 0) return {};
  std::string bytes(text.size() / 2, '\0');
  for (size_t i = 0; i < bytes.size(); ++i) {
    uint8_t byte = 0;
    if (std::from_chars(&text[2 * i], &text[2 * i] + 2, byte, 16).ptr != &text[2 * i] + 2)
      return {};
    bytes[i] = static_cast<char>(byte);
  }
  return document::validate(bytes)["v"];
}

struct Notation {
  std::string_view name;
  Type type;  // missing for any
  std::string (*write)(ValueView);
  Value (*read)(std::string_view);  // missing, or throws Error, for text that is none of the type
};

// In order of preference.
constexpr Notation notations[] = {
    {"int", Type::int32, [](ValueView value) { return std::to_string(value.as_int32()); },
     read_number<int32_t>},
    {"long", Type::int64, [](ValueView value) { return std::to_string(value.as_int64()); },
     read_number<int64_t>},
    {"double", Type::float64, [](ValueView value) { return fmt::format("{}", value.as_double()); },
     read_number<double>},
    {"decimal", Type::decimal, [](ValueView value) { return value.as_decimal().to_string(); },
     [](std::string_view text) { return read_wrapped("$numberDecimal", text); }},
    {"bool", Type::boolean, [](ValueView value) { return fmt::format("{}", value.as_bool()); },
     read_json_scalar},
    {"null", Type::null, [](ValueView) { return std::string(); },
     [](std::string_view text) { return text.empty() ? Value::null() : Value(); }},
    {"date", Type::date, write_iso_date,
     [](std::string_view text) { return read_wrapped("$date", text); }},
    {"objectId", Type::object_id, [](ValueView value) { return document::to_hex(value.bytes()); },
     [](std::string_view text) { return read_wrapped("$oid", text); }},
    {"json", Type::missing, write_json_value, read_json_value},
    {"bson", Type::missing,
     [](ValueView value) {
       return document::to_hex(Document{{"v", value}}.bytes());
     },
     read_hex_bson},
};

bool fits(const Notation& notation, ValueView value) {
  return !value.is_missing() && (notation.type == Type::missing || value.is(notation.type));
}

}  // namespace

bool is_xml_text(std::string_view text) {
  for (size_t at = 0; at < text.size();) {
    UChar32 letter = 0;
    U8_NEXT(text, at, text.size(), letter);
    const bool is_space = letter == '\t' || letter == '\n' || letter == '\r';
    if ((letter < ' ' && !is_space) || letter == 0xFFFE || letter == 0xFFFF) return false;
  }
  return true;
}

Spelling spell(ValueView value) {
  for (const Notation& notation : notations) {
    if (!fits(notation, value)) continue;
    try {
      std::string text = notation.write(value);
      if (is_xml_text(text) && notation.read(text).identical(value)) {
        return {notation.name, std::move(text)};
      }
    } catch (const Error&) {
      // The next notation may do.
    }
  }
  throw BadRecord("it is not valid BSON");
}

Value read_spelling(std::string_view type, std::string_view text) {
  for (const Notation& notation : notations) {
    if (notation.name != type) continue;
    try {
      if (Value value = notation.read(trim(text)); fits(notation, value)) return value;
    } catch (const Error&) {
      // Told below, in the file's terms.
    }
    throw BadRecord(fmt::format("{} is not of type {}", document::describe(Value(text)), type));
  }
  throw BadRecord(fmt::format("the type {} is unknown", type));
}

}  // namespace shale::transfer::xml
