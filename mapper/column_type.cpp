#include "mapper/column_type.hpp"

#include <cmath>

#include "document/validate.hpp"
#include "mapper/numeric.hpp"

namespace shale::mapper {
namespace {

using document::append_big;
using document::append_little;
using document::Binary;
using document::load_big;

// In the order of ColumnType. The numbers are from PostgreSQL's pg_type.dat, and never change.
constexpr ColumnTypeFacts all_facts[column_type_count] = {
    {'s', Type::string, "text", 25, 1009, true},
    {'i', Type::int32, "integer", 23, 1007, false},
    {'l', Type::int64, "bigint", 20, 1016, false},
    {'d', Type::float64, "float8", 701, 1022, false},
    {'q', Type::decimal, "numeric", 1700, 1231, true},
    {'b', Type::boolean, "boolean", 16, 1000, false},
    {'t', Type::date, "timestamptz", 1184, 1185, false},
    {'x', Type::object_id, "bytea", 17, 1001, true},
    {'u', Type::binary, "uuid", 2950, 2951, false},
    {'r', Type::binary, "bytea", 17, 1001, true},
    {'n', Type::null, "boolean", 16, 1000, false},
    {'e', Type::object, "boolean", 16, 1000, false},
};

// timestamptz counts microseconds from 2000-01-01.
constexpr int64_t postgres_epoch = 946'684'800'000;
constexpr uint64_t plain_nan = 0x7FF8'0000'0000'0000;
constexpr size_t uuid_bytes = 16;

std::optional<ColumnType> when(bool fits, ColumnType type) {
  return fits ? std::optional(type) : std::nullopt;
}

bool is_postgres_text(std::string_view text) {
  return text.find('\0') == std::string_view::npos && document::is_utf8(text);
}

bool has_positions_as_keys(DocView array) {
  size_t position = 0;
  for (const Element element : array) {
    if (element.key != std::string_view(document::IndexKey(position++))) return false;
  }
  return true;
}

std::optional<ColumnType> binary_column_type(Binary binary) {
  if (binary.subtype == Binary::generic) return ColumnType::bytes;
  return when(binary.subtype == Binary::uuid && binary.bytes.size() == uuid_bytes,
              ColumnType::uuid);
}

}  // namespace

const ColumnTypeFacts& facts(ColumnType type) {
  return all_facts[static_cast<size_t>(type)];
}

ColumnType column_type_with_suffix(char suffix) {
  for (size_t type = 0; type < column_type_count; ++type) {
    if (all_facts[type].suffix == suffix) return static_cast<ColumnType>(type);
  }
  fail(code::internal_error, "the catalog has a column of the unknown type '{}'", suffix);
}

std::optional<ColumnType> column_type_for(ValueView value) {
  switch (value.type()) {
    case Type::string: return when(is_postgres_text(value.as_string()), ColumnType::text);
    case Type::int32: return ColumnType::int32;
    case Type::int64: return ColumnType::int64;
    case Type::float64: return ColumnType::float64;
    case Type::decimal: return ColumnType::decimal;
    case Type::boolean: return ColumnType::boolean;
    case Type::date:
      return when(value.as_date() >= earliest_date && value.as_date() <= latest_date,
                  ColumnType::date);
    case Type::object_id: return ColumnType::object_id;
    case Type::binary: return binary_column_type(value.as_binary());
    case Type::null: return ColumnType::null;
    case Type::object: return ColumnType::marker;
    case Type::array: return when(has_positions_as_keys(value.as_document()), ColumnType::marker);
    default: return std::nullopt;
  }
}

std::string_view encode(ColumnType type, ValueView value, std::string& scratch) {
  scratch.clear();
  switch (type) {
    case ColumnType::text: return value.as_string();
    case ColumnType::boolean:
    case ColumnType::object_id: return value.bytes();
    case ColumnType::uuid:
    case ColumnType::bytes: return value.as_binary().bytes;
    case ColumnType::null: return {"\1", 1};
    case ColumnType::marker: return {value.is_array() ? "\1" : "\0", 1};
    case ColumnType::int32: append_big(scratch, value.as_int32()); break;
    case ColumnType::int64: append_big(scratch, value.as_int64()); break;
    case ColumnType::float64: append_big(scratch, value.as_double()); break;
    case ColumnType::date: append_big(scratch, (value.as_date() - postgres_epoch) * 1000); break;
    case ColumnType::decimal: append_numeric(scratch, value.as_decimal()); break;
  }
  return scratch;
}

void decode(ColumnType type, std::string_view encoded, std::string& bson) {
  switch (type) {
    case ColumnType::text:
      append_little(bson, static_cast<uint32_t>(encoded.size() + 1));
      bson += encoded;
      bson += '\0';
      break;
    case ColumnType::object_id:
      if (encoded.size() != document::object_id_bytes) {
        fail(code::invalid_bson, "an ObjectId column holds {} bytes", encoded.size());
      }
      [[fallthrough]];
    case ColumnType::boolean: bson += encoded; break;
    case ColumnType::uuid:
    case ColumnType::bytes:
      append_little(bson, static_cast<uint32_t>(encoded.size()));
      bson += static_cast<char>(type == ColumnType::uuid ? Binary::uuid : Binary::generic);
      bson += encoded;
      break;
    case ColumnType::int32: append_little(bson, load_big<int32_t>(encoded.data())); break;
    case ColumnType::int64:
    case ColumnType::float64: append_little(bson, load_big<int64_t>(encoded.data())); break;
    case ColumnType::date:
      append_little(bson, load_big<int64_t>(encoded.data()) / 1000 + postgres_epoch);
      break;
    case ColumnType::decimal: bson += Value(read_numeric(encoded)).bytes(); break;
    case ColumnType::null:
    case ColumnType::marker: break;
  }
}

Value decode(ColumnType type, std::string_view encoded) {
  std::string bson;
  decode(type, encoded, bson);
  return ValueView(facts(type).bson_type, bson);
}

bool survives(ColumnType type, ValueView value) {
  if (type == ColumnType::float64) {
    return !std::isnan(value.as_double()) ||
           std::bit_cast<uint64_t>(value.as_double()) == plain_nan;
  }
  if (type != ColumnType::decimal) return true;
  std::string scratch;
  return decode(type, encode(type, value, scratch)).identical(value);
}

}  // namespace shale::mapper
