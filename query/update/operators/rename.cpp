// $rename is two operations: one removes the source, and one sets the destination to what the
// source was. No other operation can touch the source, since that would be a conflict. As in
// MongoDB, the second makes all the checks, which decides which of an update's errors comes first.

#include <algorithm>

#include "document/text.hpp"
#include "query/update/operators/operators.hpp"

namespace shale::query::update {
namespace {

constexpr ErrorCode path_has_nul{9867600};

Path parse_static_path(std::string_view dotted, std::string_view role) {
  if (dotted.find('\0') != std::string_view::npos) {
    fail(path_has_nul, "The {} field for $rename cannot contain an embedded null byte", role);
  }
  Path path = parse_update_path(dotted);
  if (std::any_of(path.begin(), path.end(), is_dynamic_part)) {
    fail(code::bad_value, "The {} field for $rename may not be dynamic: {}", role, dotted);
  }
  return path;
}

void require_outside_arrays(const Target& target, std::string_view role) {
  if (!target.is_inside_array()) return;
  fail(code::bad_value, "The {} field cannot be an array element, '{}' in doc with {}", role,
       target.path(), target.document_name());
}

// The value at the rest of the source's path, from `part` on.
ValueView checked_source(const Target& target, const Path& source, size_t part) {
  if (part == source.size()) {
    target.require_viable();
    if (!target.value.is_missing()) require_outside_arrays(target, "source");
    return target.value;
  }
  const std::string& name = source[part];
  ValueView value;
  if (target.value.is_object()) value = target.value.as_document()[name];
  if (const auto position = updated_position(name); position && target.value.is_array())
    value = target.value.as_document()[std::to_string(*position)];
  return checked_source(target.child(name, value), source, part + 1);
}

Change remove_source(const Target& target) {
  return target.value.is_missing() ? Change() : Value();
}

}  // namespace

void parse_rename(Element field, Parser& parser) {
  if (!field.value.is_string()) {
    fail(code::bad_value, "The 'to' field for $rename must be a string: {}: {}", field.key,
         document::describe(field.value));
  }
  const std::string_view new_name = field.value.as_string();
  const Path source = parse_static_path(field.key, "source");
  const Path destination = parse_static_path(new_name, "destination");
  if (source.starts_with(destination) || destination.starts_with(source)) {
    fail(code::bad_value,
         "The source and target field for $rename must not be on the same path: {}: \"{}\"",
         field.key, new_name);
  }
  parser.add(new_name, [source](const Target& target) -> Change {
    const ValueView moved = checked_source(target.root(), source, 0);
    if (moved.is_missing()) return std::nullopt;
    require_outside_arrays(target, "destination");
    return Value(moved);
  });
  parser.add(field.key, remove_source);
}

}  // namespace shale::query::update
