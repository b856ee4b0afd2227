#pragma once

// The types of columns, and their values in PostgreSQL's binary format: the one form in which
// values are copied in, bound as parameters, read back and compared.

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "document/vocabulary.hpp"

namespace shale::mapper {

enum class ColumnType : uint8_t {
  text,
  int32,
  int64,
  float64,
  decimal,
  boolean,
  date,
  object_id,
  uuid,
  bytes,
  null,    // true for an explicit null
  marker,  // false for a subdocument, true for an array
};
constexpr size_t column_type_count = 12;

struct ColumnTypeFacts {
  char suffix;
  // For a marker, Type::object.
  Type bson_type;
  std::string_view sql_type;
  uint32_t oid;
  uint32_t array_oid;
  bool variable_width;
};

const ColumnTypeFacts& facts(ColumnType type);
ColumnType column_type_with_suffix(char suffix);

// The type of column that holds this value. Nothing if the value's type is rare, or PostgreSQL's
// cannot hold it: a string with NUL, a date out of range, an array whose keys are not 0, 1...
std::optional<ColumnType> column_type_for(ValueView value);

// The dates that timestamptz holds, in milliseconds since 1970.
constexpr int64_t earliest_date = -210'866'803'200'000;
constexpr int64_t latest_date = 9'224'318'015'999'999;

// The value in the format of `type`, which is column_type_for(value). The result points into the
// value or into `scratch`.
std::string_view encode(ColumnType type, ValueView value, std::string& scratch);

// Appends the BSON bytes of an encoded value. Not for markers.
void decode(ColumnType type, std::string_view encoded, std::string& bson);
Value decode(ColumnType type, std::string_view encoded);

// Whether the column gives back the same bits, also through a text dump. If not, as with the
// decimal 1.0E+3 or a NaN's payload, it gives back an equal value.
bool survives(ColumnType type, ValueView value);

}  // namespace shale::mapper
