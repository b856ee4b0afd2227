#include "query/index/key_pattern.hpp"

#include "document/number.hpp"
#include "document/text.hpp"
#include "query/index/index_spec.hpp"

namespace shale::query {
namespace {

constexpr ErrorCode too_many_index_fields{13103};
constexpr ErrorCode several_2d_fields{16800};
constexpr ErrorCode misplaced_2d_field{16801};
constexpr ErrorCode several_hashed_fields{31303};
constexpr ErrorCode several_wildcard_fields{7246201};
constexpr ErrorCode wildcard_as_type_name{7246202};

[[noreturn]] void refuse_pattern(DocView pattern, std::string_view reason) {
  fail(code::cannot_create_index, "Invalid index key pattern {}: {}", document::describe(pattern),
       reason);
}

// The one type name, such as "hashed", among the pattern's values. Empty if there is none.
std::string_view named_type(DocView pattern) {
  std::string_view name;
  for (const auto [key, value] : pattern) {
    if (value.is_string()) {
      if (value.as_string().empty()) refuse_pattern(pattern, "values cannot be empty strings");
      if (!name.empty() && name != value.as_string())
        refuse_pattern(pattern, "index types cannot be mixed");
      name = value.as_string();
    } else if (!value.is_number()) {
      refuse_pattern(pattern, fmt::format("values cannot be of type {}", type_name(value.type())));
    } else if (document::is_nan(value) || document::to_double(value) == 0) {
      refuse_pattern(pattern, "values cannot be 0 or NaN");
    }
  }
  return name;
}

// Returns whether the path ends in a wildcard.
bool check_path(DocView pattern, const Path& path) {
  for (size_t i = 0; i < path.size(); ++i) {
    const std::string& part = path[i];
    if (part.empty()) refuse_pattern(pattern, "a field name cannot be empty");
    if (part == "$**" && i + 1 == path.size()) return true;
    const bool in_db_ref = i > 0 && (part == "$ref" || part == "$id" || part == "$db");
    if (part[0] == '$' && !in_db_ref) refuse_pattern(pattern, "a field name cannot start with '$'");
  }
  return false;
}

}  // namespace

IndexType check_key_pattern(DocView pattern) {
  if (pattern.empty()) refuse_pattern(pattern, "it cannot be empty");
  if (pattern.count() > max_index_fields) fail(too_many_index_fields, "too many compound keys");
  const std::string_view type = named_type(pattern);

  int wildcards = 0;
  int typed_fields = 0;
  for (const auto [key, value] : pattern) {
    if (key == "_fts" && type != "text")
      refuse_pattern(pattern, "'_fts' is reserved for text indexes");
    if (value.is_string()) ++typed_fields;
    if (!check_path(pattern, Path(key))) continue;
    if (type == "text" && key == "$**" && value.is_string()) continue;
    if (!type.empty()) refuse_pattern(pattern, "a wildcard's value must be a number");
    ++wildcards;
  }

  if (wildcards > 1) fail(several_wildcard_fields, "an index can have only one wildcard field");
  if (type.empty()) return wildcards == 1 ? IndexType::wildcard : IndexType::ordered;
  if (type == "text") return IndexType::text;
  if (type == "hashed") {
    if (typed_fields > 1) fail(several_hashed_fields, "an index can have only one hashed field");
    return IndexType::hashed;
  }
  if (type == "wildcard") fail(wildcard_as_type_name, "a wildcard index is made with '$**'");
  if (type == "2dsphere") return IndexType::sphere;
  if (type == "2d") {
    if (typed_fields > 1) fail(several_2d_fields, "can't have 2 geo fields");
    if (!pattern.front().value.is_string()) fail(misplaced_2d_field, "2d has to be first in index");
    return IndexType::plane;
  }
  refuse_pattern(pattern, fmt::format("unknown index plugin '{}'", type));
}

}  // namespace shale::query
