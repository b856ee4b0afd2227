#include "query/pipeline/nested_field.hpp"

namespace shale::query {
namespace {

void write_fields(DocBuilder& out, DocView fields, const Path& path, size_t depth,
                  ValueView value) {
  const auto write_target = [&](ValueView old) {
    if (depth + 1 == path.size()) {
      out.add(path[depth], value);
      return;
    }
    out.open(path[depth]);
    write_fields(out, old.is_object() ? old.as_document() : DocView(), path, depth + 1, value);
    out.close();
  };
  bool written = false;
  for (const Element field : fields) {
    if (!written && field.key == path[depth]) {
      write_target(field.value);
      written = true;
    } else {
      out.add(field);
    }
  }
  if (!written) write_target({});
}

template <typename Visit>
void visit_values(ValueView value, const Path& path, size_t depth, const Visit& visit) {
  if (value.is_missing()) return;
  if (depth == path.size()) {
    if (!value.is_array()) return visit(value);
    for (const Element element : value.as_document()) visit(element.value);
  } else if (value.is_object() || (value.is_array() && array_position(path[depth]))) {
    visit_values(value.as_document()[path[depth]], path, depth + 1, visit);
  } else if (value.is_array()) {
    for (const Element element : value.as_document()) {
      if (element.value.is_object()) visit_values(element.value, path, depth, visit);
    }
  }
}

}  // namespace

ValueView nested_field(DocView document, const Path& path) {
  ValueView value = document.as_value();
  for (const std::string& part : path) {
    if (!value.is_object()) return {};
    value = value.as_document()[part];
  }
  return value;
}

Document with_nested_field(DocView document, const Path& path, ValueView value) {
  // The old value may be a long array that is being unwound, so its size must not be reserved.
  constexpr size_t room_for_key = 32;
  DocBuilder out;
  out.reserve(document.size() - nested_field(document, path).bytes().size() + value.bytes().size() +
              room_for_key);
  write_fields(out, document, path, 0, value);
  return out.finish();
}

void add_values_at(const Value& value, const Path& path, std::vector<Value>& values) {
  visit_values(value, path, 0, [&](ValueView found) { values.push_back(value.share(found)); });
}

}  // namespace shale::query
