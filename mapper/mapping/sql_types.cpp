#include "mapper/mapping/sql_types.hpp"

#include <algorithm>

#include "document/decimal.hpp"

namespace shale::mapper {
namespace {

struct KnownType {
  std::string_view name;
  ColumnType type;
  Conversion conversion;
  std::string_view family;
};

// Any other type is read as its text.
constexpr KnownType known_types[] = {
    {"bool", ColumnType::boolean, Conversion::none, "boolean"},
    {"int2", ColumnType::int32, Conversion::widened, "number"},
    {"int4", ColumnType::int32, Conversion::none, "number"},
    {"int8", ColumnType::int64, Conversion::none, "number"},
    {"oid", ColumnType::int64, Conversion::none, "oid"},
    {"float4", ColumnType::float64, Conversion::widened, "float"},
    {"float8", ColumnType::float64, Conversion::none, "float"},
    {"numeric", ColumnType::decimal, Conversion::rounded, "number"},
    {"money", ColumnType::decimal, Conversion::none, ""},
    {"text", ColumnType::text, Conversion::collated, "text"},
    {"varchar", ColumnType::text, Conversion::collated, "text"},
    {"bpchar", ColumnType::text, Conversion::folded, "text"},
    {"date", ColumnType::date, Conversion::instant, "date"},
    {"timestamp", ColumnType::date, Conversion::instant, "date"},
    {"timestamptz", ColumnType::date, Conversion::instant, "date"},
    {"uuid", ColumnType::uuid, Conversion::none, "uuid"},
    {"bytea", ColumnType::bytes, Conversion::none, "bytea"},
    {"json", ColumnType::text, Conversion::json, ""},
    {"jsonb", ColumnType::text, Conversion::json, ""},
    {"time", ColumnType::text, Conversion::none, "time"},
    {"timetz", ColumnType::text, Conversion::none, "timetz"},
    {"interval", ColumnType::text, Conversion::none, "interval"},
    {"inet", ColumnType::text, Conversion::none, "inet"},
    {"cidr", ColumnType::text, Conversion::none, "inet"},
    {"macaddr", ColumnType::text, Conversion::none, "macaddr"},
};

KnownType known_type_of(const SqlColumn& column) {
  if (column.is_enum) return {"", ColumnType::text, Conversion::label, column.quoted_type};
  const auto* found = std::ranges::find(known_types, column.type, &KnownType::name);
  return found != std::end(known_types) ? *found
                                        : KnownType{"", ColumnType::text, Conversion::none, ""};
}

// A numeric's modifier is 4 more than its precision and its scale, in 16 bits each.
bool fits_decimal(const SqlColumn& numeric) {
  return numeric.type_modifier >= 4 &&
         (numeric.type_modifier - 4) >> 16 <= document::Decimal::max_digits;
}

Conversion conversion_of(const SqlColumn& column, Conversion usual) {
  if (usual == Conversion::rounded && fits_decimal(column)) return Conversion::none;
  if (usual != Conversion::collated) return usual;
  if (column.is_bytewise) return Conversion::none;
  return column.is_deterministic ? usual : Conversion::folded;
}

// Unlike its printed form, an address's cast to text always has a netmask: 10.0.0.1/32.
std::string cast_of(const SqlColumn& column, std::string_view sql_type) {
  const std::string& name = column.quoted_name;
  if (column.type == "inet") {
    return column.is_array ? name + "::text::text[]" : fmt::format("abbrev({}::inet)::text", name);
  }
  return fmt::format("{}::{}{}", name, sql_type, column.is_array ? "[]" : "");
}

// SQL makes the very value that the document shows, so that it can also compare, sort and group.
std::string converted(const std::string& cast, ColumnType type, Conversion conversion) {
  if (conversion == Conversion::instant) {
    return fmt::format(
        "CASE {0} WHEN 'infinity' THEN '9999-12-31 23:59:59.999Z'"
        " WHEN '-infinity' THEN '0001-01-01 00:00Z' ELSE date_trunc('milliseconds', {0}) END",
        cast);
  }
  if (conversion == Conversion::rounded) {
    return fmt::format(
        "CASE WHEN length({0}::text) <= 34 THEN {0} ELSE round({0}, scale({0})"
        " + least(0, 34 - length(ltrim(translate({0}::text, '-.', ''), '0')))) END",
        cast);
  }
  const bool is_string = type == ColumnType::text && conversion != Conversion::json;
  return is_string ? cast + " COLLATE \"C\"" : cast;
}

}  // namespace

Reading reading_of(const SqlColumn& column) {
  const KnownType known = known_type_of(column);
  const std::string cast = cast_of(column, facts(known.type).sql_type);
  if (column.is_array) {
    const bool is_json = known.conversion == Conversion::json;
    Reading array{known.type, is_json ? Conversion::json_array : Conversion::array, cast};
    // The elements of these are just as they are stored.
    if (known.conversion == Conversion::collated || column.type == "uuid" ||
        column.type == "int4" || column.type == "int8") {
      array.stored_type = column.quoted_type + "[]";
      array.stored = fmt::format("{}::{}", column.quoted_name, array.stored_type);
    }
    return array;
  }

  Reading reading{.type = known.type,
                  .conversion = conversion_of(column, known.conversion),
                  .family = std::string(known.family)};
  const bool is_in_byte_order = known.conversion == Conversion::collated && column.is_bytewise;
  reading.value = is_in_byte_order ? cast : converted(cast, known.type, reading.conversion);
  if (!known.family.empty() || column.type == "jsonb") {
    reading.stored_type = known.conversion == Conversion::collated ? "text" : column.quoted_type;
    reading.stored = fmt::format("{}::{}", column.quoted_name, reading.stored_type);
  }
  return reading;
}

}  // namespace shale::mapper
