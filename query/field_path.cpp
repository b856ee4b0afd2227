#include "query/field_path.hpp"

#include "document/validate.hpp"
#include "document/vocabulary.hpp"

namespace shale::query {
namespace {

constexpr ErrorCode field_name_empty{15998};
constexpr ErrorCode field_name_starts_with_dollar{16410};
constexpr ErrorCode field_name_has_nul{16411};
constexpr ErrorCode field_name_has_dot{16412};
constexpr ErrorCode field_path_empty{40352};
constexpr ErrorCode field_path_ends_with_dot{40353};

}  // namespace

void check_field_name(std::string_view name) {
  if (name.empty()) fail(field_name_empty, "FieldPath field names may not be empty strings.");
  if (name[0] == '$' && name != "$id" && name != "$ref" && name != "$db") {
    fail(field_name_starts_with_dollar,
         "FieldPath field names may not start with '$', given '{}'. Consider using $getField or "
         "$setField.",
         name);
  }
  if (name.find('\0') != std::string_view::npos) {
    fail(field_name_has_nul, "FieldPath field names may not contain '\\0'.");
  }
  if (name.find('.') != std::string_view::npos) {
    fail(field_name_has_dot,
         "FieldPath field names may not contain '.', given '{}'. Consider using $getField or "
         "$setField.",
         name);
  }
}

Path parse_field_path(std::string_view dotted) {
  if (dotted.empty()) fail(field_path_empty, "FieldPath cannot be constructed with empty string");
  if (dotted.ends_with('.')) fail(field_path_ends_with_dot, "FieldPath must not end with a '.'.");
  Path path(dotted);
  if (path.size() > document::max_depth) fail(code::overflow, "FieldPath is too long");
  for (const std::string& part : path) check_field_name(part);
  return path;
}

}  // namespace shale::query
