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
  visit_values_at(value, path, [&](ValueView found) {
    if (!found.is_array()) return values.push_back(value.share(found));
    for (const Element element : found.as_document()) values.push_back(value.share(element.value));
  });
}

}  // namespace shale::query
