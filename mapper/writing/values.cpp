#include "mapper/writing/values.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <limits>

#include "document/compare.hpp"
#include "document/number.hpp"
#include "document/text.hpp"
#include "document/validate.hpp"
#include "mapper/mapping/whole_value.hpp"
#include "mapper/writing/json_printer.hpp"

namespace shale::mapper {
namespace {

using document::Decimal;

constexpr int64_t milliseconds_per_day = 86'400'000;
// The end of the year 32767, the last of std::chrono.
constexpr int64_t latest_written_date = 971'890'963'199'999;
// Type modifiers of lengths and of numerics start here.
constexpr int32_t modifier_offset = 4;

bool is_json(const WriteColumn& column) {
  return column.reading.cast_kind >= Cast::json;
}

std::optional<Decimal> decimal_of(ValueView number) {
  if (number.is(Type::decimal)) return number.as_decimal();
  if (number.is_integer()) return Decimal(number.as_integer());
  if (!std::isfinite(number.as_double())) return Decimal::from_double(number.as_double());
  // 4.99 stands for those digits, which are the fewest that give the same double back.
  return Decimal::parse_exactly(fmt::format("{}", number.as_double()));
}

// The modifier has the precision in its upper 16 bits, and a signed scale in its lowest 11.
int precision_of(int32_t modifier) {
  return (modifier - modifier_offset) >> 16;
}

int scale_of(int32_t modifier) {
  return (((modifier - modifier_offset) & 0x7FF) ^ 0x400) - 0x400;
}

bool fits_numeric(const Decimal& number, int32_t modifier) {
  if (modifier < modifier_offset || number.is_nan() || number.is_zero()) return true;
  if (number.is_infinite()) return false;
  const int scale = scale_of(modifier);
  auto [negative, coefficient, exponent] = number.parts();
  for (; coefficient % 10 == 0; coefficient /= 10) ++exponent;
  int whole_digits = exponent;
  for (; coefficient > 0; coefficient /= 10) ++whole_digits;
  return -exponent <= scale && whole_digits <= precision_of(modifier) - scale;
}

// Each of these gives a missing value if the column cannot hold the one that it is given.
Value held_integer(const WriteColumn& column, ValueView number) {
  const std::optional<int64_t> integer = document::exact_int64(number);
  if (!integer || (column.type == "int2" && !std::in_range<int16_t>(*integer)) ||
      (column.type == "int4" && !std::in_range<int32_t>(*integer)) ||
      (column.type == "oid" && !std::in_range<uint32_t>(*integer))) {
    return {};
  }
  return column.reading.type == ColumnType::int32 ? Value::narrowest(*integer) : Value(*integer);
}

Value held_float(const WriteColumn& column, ValueView number) {
  const std::optional<double> exact = exact_double(number);
  if (!exact) return {};
  if (column.type != "float4" || !std::isfinite(*exact)) return *exact;
  if (std::abs(*exact) > std::numeric_limits<float>::max()) return {};
  // PostgreSQL prints a real with the fewest digits that give it back, and 9.8 stands for those.
  const auto nearest = static_cast<float>(*exact);
  const bool is_held =
      nearest == *exact || std::strtod(fmt::format("{}", nearest).c_str(), nullptr) == *exact;
  return is_held ? Value(static_cast<double>(nearest)) : Value();
}

Value held_decimal(const WriteColumn& column, ValueView number) {
  const std::optional<Decimal> exact = decimal_of(number);
  return exact && fits_numeric(*exact, column.type_modifier) ? Value(*exact) : Value();
}

// A timestamp's modifier is its number of decimal places.
Value held_date(const WriteColumn& column, ValueView date) {
  int64_t unit = column.type == "date" ? milliseconds_per_day : 1;
  for (int places = column.type_modifier; places >= 0 && places < 3; ++places) unit *= 10;
  const int64_t time = date.as_date();
  const bool fits = time % unit == 0 && time >= earliest_date && time <= latest_written_date;
  return fits ? Value(date) : Value();
}

// PostgreSQL drops the spaces past a varchar's length, and all that end a char(n).
Value held_string(const WriteColumn& column, ValueView string) {
  const std::string_view text = string.as_string();
  if (column.is_enum) return std::ranges::count(column.labels, text) > 0 ? Value(string) : Value();
  if (column.type == "bpchar" && text.ends_with(' ')) return {};
  const bool has_length = (column.type == "varchar" || column.type == "bpchar") &&
                          column.type_modifier >= modifier_offset;
  const auto starts_character = [](char byte) { return (byte & 0xC0) != 0x80; };
  if (has_length &&
      std::ranges::count_if(text, starts_character) > column.type_modifier - modifier_offset) {
    return {};
  }
  return string;
}

[[noreturn]] void refuse_type(const WriteColumn& column, ValueView value, const std::string& path) {
  std::string reason =
      fmt::format("the column '{}' is {}, and cannot hold a value of type {}", column.name,
                  column.declared_type, document::type_name(value.type()));
  if (value.is(Type::object_id) && (path == "_id" || path.ends_with("._id"))) {
    reason +=
        ". A driver adds an ObjectId to a document that has no _id. Give _id a value of the "
        "column's type, or null for the column's default. The Node.js driver also needs "
        "forceServerObjectId: true to send that null";
  }
  refuse_path(path, reason, code::type_mismatch);
}

std::string date_text(int64_t milliseconds) {
  namespace chrono = std::chrono;
  const chrono::sys_time<chrono::milliseconds> time{chrono::milliseconds(milliseconds)};
  const auto midnight = chrono::floor<chrono::days>(time);
  const chrono::year_month_day day(midnight);
  const int year = static_cast<int>(day.year());
  const int64_t rest = (time - midnight).count();
  return fmt::format("{:04}-{:02}-{:02} {:02}:{:02}:{:02}.{:03}+00{}", year > 0 ? year : 1 - year,
                     static_cast<unsigned>(day.month()), static_cast<unsigned>(day.day()),
                     rest / 3'600'000, rest / 60'000 % 60, rest / 1000 % 60, rest % 1000,
                     year > 0 ? "" : " BC");
}

std::string_view why_number_is_not_held(const WriteColumn& column, ValueView number) {
  const double size = std::abs(document::to_double(number));
  double limit = std::numeric_limits<double>::infinity();
  if (column.type == "float4") limit = std::numeric_limits<float>::max();
  if (column.type == "numeric" && column.type_modifier >= modifier_offset)
    limit = std::pow(10.0, precision_of(column.type_modifier) - scale_of(column.type_modifier));
  const ColumnType type = column.reading.type;
  const bool is_integer = type == ColumnType::int32 || type == ColumnType::int64;
  if (is_integer ? size == std::floor(size) : size >= limit) return "it is out of range";
  return "it cannot be stored exactly. Round it first, as with $round in a pipeline";
}

[[noreturn]] void refuse_value(const WriteColumn& column, ValueView value,
                               const std::string& path) {
  std::string shown = document::describe(value);
  std::string reason = "it cannot be stored exactly";
  if (value.is_number()) {
    reason = why_number_is_not_held(column, value);
  } else if (column.is_enum) {
    reason = "it is not among the enum's labels:";
    for (const std::string& label : column.labels) reason += " " + document::describe(Value(label));
  } else if (value.is_string()) {
    const bool is_padded = column.type == "bpchar" && value.as_string().ends_with(' ');
    reason = is_padded ? "its trailing spaces would be lost" : "it is too long";
  } else if (value.is(Type::date)) {
    const bool is_in_range =
        value.as_date() >= earliest_date && value.as_date() <= latest_written_date;
    if (is_in_range) shown = date_text(value.as_date());
    reason = column.type == "date" ? "it must be midnight in UTC" : "its seconds would be rounded";
    if (!is_in_range) reason = "it is out of range";
  }
  refuse_path(path, fmt::format("the column '{}' is {}, and cannot hold {}: {}", column.name,
                                column.declared_type, shown, reason));
}

Value held_scalar(const WriteColumn& column, ValueView value, const std::string& path) {
  const ColumnType type = column.reading.type;
  const bool is_numeric = type == ColumnType::int32 || type == ColumnType::int64 ||
                          type == ColumnType::float64 || type == ColumnType::decimal;
  if (is_numeric ? !value.is_number() : value.type() != facts(type).bson_type)
    refuse_type(column, value, path);
  Value held;
  switch (type) {
    case ColumnType::int32:
    case ColumnType::int64: held = held_integer(column, value); break;
    case ColumnType::float64: held = held_float(column, value); break;
    case ColumnType::decimal: held = held_decimal(column, value); break;
    case ColumnType::date: held = held_date(column, value); break;
    case ColumnType::text:
      check_text(value.as_string(), path);
      held = held_string(column, value);
      break;
    default: held = column_type_for(value) == type ? Value(value) : Value();
  }
  if (!held.is_missing()) return held;
  refuse_value(column, value, path);
}

// The lengths of the array, of its first element and so on.
std::vector<size_t> dimensions_of(ValueView value) {
  std::vector<size_t> lengths;
  for (; value.is_array(); value = value.as_document().front().value)
    lengths.push_back(value.as_document().count());
  return lengths;
}

// The date that stands for infinity passes, since an array may keep it, though it is no midnight.
Value held_elements(const WriteColumn& column, ValueView value, const std::string& path,
                    std::span<const size_t> lengths) {
  if (lengths.empty() && !value.is_array()) {
    const bool is_infinity = value.is(Type::date) && value.as_date() == infinite_future &&
                             column.reading.type == ColumnType::date;
    return value.is_null() || is_infinity ? Value(value) : held_scalar(column, value, path);
  }
  if (lengths.empty() || !value.is_array() || lengths[0] == 0 ||
      value.as_document().count() != lengths[0]) {
    refuse_path(path, "the arrays within a SQL array must all have one length, and not 0");
  }
  ArrayBuilder elements;
  for (const auto [position, element] : value.as_document())
    elements.add(held_elements(column, element, path_to(path, position), lengths.subspan(1)));
  return elements.finish();
}

std::string scalar_text(const WriteColumn& column, ValueView held) {
  switch (held.type()) {
    case Type::boolean: return held.as_bool() ? "t" : "f";
    case Type::int32:
    case Type::int64: return std::to_string(held.as_integer());
    case Type::float64:
      return std::isnan(held.as_double()) ? "NaN" : fmt::format("{}", held.as_double());
    case Type::decimal: return held.as_decimal().is_nan() ? "NaN" : held.as_decimal().to_string();
    case Type::date:
      return column.is_array && held.as_date() == infinite_future ? "infinity"
                                                                  : date_text(held.as_date());
    case Type::binary:
      return (column.type == "bytea" ? "\\x" : "") + document::to_hex(held.as_binary().bytes);
    default: return std::string(held.as_string());
  }
}

// An array whose subscripts do not start at 1 keeps its lower bounds, as in [0:1]={7,8}.
std::string bounds_of(const WriteColumn& column, ValueView held, ValueView former_text) {
  if (!former_text.is_string() || held.as_document().empty()) return "";
  std::string_view text = former_text.as_string();
  if (!text.starts_with('[')) return "";
  std::vector<size_t> lengths = dimensions_of(held);
  if (is_json(column)) lengths.resize(1);
  std::string bounds;
  for (const size_t length : lengths) {
    int64_t lower = 1;
    if (text.starts_with('[')) {
      lower = std::stoll(std::string(text.substr(1, text.find(':') - 1)));
      text.remove_prefix(text.find(']') + 1);
    }
    bounds += fmt::format("[{}:{}]", lower, lower + static_cast<int64_t>(length) - 1);
  }
  return bounds + '=';
}

// Writes an array's literal, in which each element that was there before has its old text.
class ArrayPrinter {
 public:
  ArrayPrinter(const WriteColumn& column, FormerValue former, ValueView held) : column_(column) {
    remember(former);
    json_.expect(held);
  }

  std::string print(DocView elements, const std::string& path) {
    std::string text = "{";
    // A box has commas of its own.
    const char separator = column_.type == "box" ? ';' : ',';
    for (const auto [position, element] : elements) {
      if (text.size() > 1) text += separator;
      if (element.is_array() && !is_json(column_)) {
        text += print(element.as_document(), path);
      } else {
        text += element.is_null() ? "NULL" : quoted(element_text(element, path_to(path, position)));
      }
    }
    return text + '}';
  }

 private:
  void remember(FormerValue former) {
    if (former.source.is_array()) {
      auto shown = former.shown.as_document().begin();
      for (const Element part : former.source.as_document())
        remember({(*shown++).value, part.value});
    } else if (former.source.is_string() && is_json(column_)) {
      json_.remember(former.source.as_string());
    } else if (former.source.is_string()) {
      texts_.emplace(former.shown.bytes(), former.source.as_string());
    }
  }

  std::string element_text(ValueView element, const std::string& path) {
    if (is_json(column_)) return json_.print(element, path);
    const auto known = texts_.lower_bound(element.bytes());
    if (known == texts_.end() || known->first != element.bytes())
      return scalar_text(column_, element);
    return std::string(texts_.extract(known).mapped());
  }

  static std::string quoted(std::string_view text) {
    std::string result = "\"";
    for (const char c : text) {
      if (c == '"' || c == '\\') result += '\\';
      result += c;
    }
    return result + '"';
  }

  const WriteColumn& column_;
  JsonPrinter json_;
  std::multimap<std::string_view, std::string_view> texts_;
};

}  // namespace

Value held_value(const WriteColumn& column, ValueView value, const std::string& path) {
  if (value.is_missing() || column.reading.cast_kind == Cast::json) return value;
  if (value.is_null()) return {};
  if (!column.is_array) return held_scalar(column, value, path);
  if (!value.is_array()) refuse_type(column, value, path);
  if (is_json(column) || value.as_document().empty()) return value;
  return held_elements(column, value, path, dimensions_of(value));
}

// A numeric with a scale gives 4.5 back as 4.50.
bool is_same_value(const WriteColumn& column, ValueView held, ValueView stored) {
  const bool has_scale = column.reading.type == ColumnType::decimal &&
                         (column.type == "money" || column.type_modifier >= modifier_offset);
  return has_scale ? document::equal(held, stored) : held.identical(stored);
}

std::optional<std::string> column_text(const WriteColumn& column, ValueView held,
                                       const std::string& path, FormerValue former) {
  if (held.is_missing()) return std::nullopt;
  if (column.is_array) {
    return bounds_of(column, held, former.text) +
           ArrayPrinter(column, former, held).print(held.as_document(), path);
  }
  if (!is_json(column)) return scalar_text(column, held);
  JsonPrinter printer;
  if (former.source.is_string()) printer.remember(former.source.as_string());
  printer.expect(held);
  return printer.print(held, path);
}

// The cast has no modifier. That is left to the assignment, which refuses what a cast would cut.
Sql typed_text(const WriteColumn& column, std::optional<std::string_view> text) {
  const std::string_view brackets = column.is_array ? "[]" : "";
  // The text of money depends on a locale.
  const std::string first = column.type == "money" ? fmt::format("::numeric{}", brackets) : "";
  return sql("{}{}", Sql::encoded(ColumnType::text, text),
             Sql::name(fmt::format("{}::{}{}", first, column.quoted_type, brackets)));
}

bool needs_probe(const WriteColumn& column) {
  if (column.reading.type != ColumnType::text) return column.type == "money";
  return !column.is_enum && !is_json(column) && column.type != "text" && column.type != "varchar" &&
         column.type != "bpchar";
}

Sql probe_statement(const WriteColumn& column, std::string_view text) {
  return sql("SELECT {} FROM (SELECT {}::{} AS {}) given", Sql::name(column.reading.value),
             typed_text(column, text), Sql::name(column.declared_type),
             Sql::name(column.quoted_name));
}

void check_probe(const WriteColumn& column, ValueView held, std::string_view answer,
                 const std::string& path) {
  const Reading& reading = column.reading;
  const Value stored = column.is_array
                           ? decode_whole({.type = reading.type, .cast_kind = Cast::array}, answer)
                           : decode(reading.type, answer);
  if (document::equal(held, stored)) return;
  refuse_path(path, fmt::format("the column '{}' is {}, and would give {} back as {}", column.name,
                                column.declared_type, document::describe(held),
                                document::describe(stored)));
}

std::optional<double> exact_double(ValueView number) {
  const Value nearest = document::to_double(number);
  if (document::equal(nearest, number)) return nearest.as_double();
  if (number.is(Type::decimal) && decimal_of(nearest) == number.as_decimal())
    return nearest.as_double();
  return std::nullopt;
}

void check_text(std::string_view text, const std::string& path) {
  if (text.find('\0') != std::string_view::npos || !document::is_utf8(text))
    refuse_path(path, "text in PostgreSQL is UTF-8 without NUL");
}

std::string path_to(const std::string& parent, std::string_view name) {
  return parent.empty() ? std::string(name) : fmt::format("{}.{}", parent, name);
}

void refuse_path(const std::string& path, const std::string& reason, ErrorCode error) {
  fail(error, "cannot write '{}': {}", path, reason);
}

}  // namespace shale::mapper
