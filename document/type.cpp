#include "document/type.hpp"

#include <array>

namespace shale::document {
namespace {

struct TypeRow {
  Type type;
  std::string_view name;
  int rank;
};

constexpr TypeRow types[] = {
    {Type::min_key, "minKey", 0},
    {Type::missing, "missing", 1},
    {Type::undefined, "undefined", 1},
    {Type::null, "null", 2},
    {Type::float64, "double", 3},
    {Type::int32, "int", 3},
    {Type::int64, "long", 3},
    {Type::decimal, "decimal", 3},
    {Type::string, "string", 4},
    {Type::symbol, "symbol", 4},
    {Type::object, "object", 5},
    {Type::array, "array", 6},
    {Type::binary, "binData", 7},
    {Type::object_id, "objectId", 8},
    {Type::boolean, "bool", 9},
    {Type::date, "date", 10},
    {Type::timestamp, "timestamp", 11},
    {Type::regex, "regex", 12},
    {Type::db_pointer, "dbPointer", 13},
    {Type::code, "javascript", 14},
    {Type::code_with_scope, "javascriptWithScope", 15},
    {Type::max_key, "maxKey", 16},
};

constexpr auto ranks = [] {
  std::array<uint8_t, 256> result{};
  for (const TypeRow& row : types) result[static_cast<uint8_t>(row.type)] = row.rank;
  return result;
}();

}  // namespace

std::string_view type_name(Type type) {
  for (const TypeRow& row : types) {
    if (row.type == type) return row.name;
  }
  return "invalid";
}

std::optional<Type> type_named(std::string_view name) {
  for (const TypeRow& row : types) {
    if (row.name == name && row.type != Type::missing) return row.type;
  }
  return std::nullopt;
}

std::optional<Type> type_numbered(int64_t number) {
  for (const TypeRow& row : types) {
    if (static_cast<int8_t>(row.type) == number && row.type != Type::missing) return row.type;
  }
  return std::nullopt;
}

int type_rank(Type type) {
  return ranks[static_cast<uint8_t>(type)];
}

std::string TypeSet::names() const {
  std::string list;
  int count = 0;
  for (const TypeRow& row : types) {
    if (!contains(row.type)) continue;
    if (count++ > 0) list += ", ";
    list += row.name;
  }
  return count == 1 ? list : "[" + list + "]";
}

}  // namespace shale::document
