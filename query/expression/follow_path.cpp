#include "query/expression/follow_path.hpp"

namespace shale::query {
namespace {

// Follows the path from part `next` for as long as there are objects to enter. Stops early, with
// `next` at the first part not taken, only at an array.
ValueView descend(ValueView value, const Path& path, size_t& next) {
  for (; next < path.size() && !value.is_array(); ++next) {
    value = value.is_object() ? value.as_document()[path[next]] : ValueView();
  }
  return value;
}

Value gather(DocView array, const Path& path, size_t from) {
  ArrayBuilder found;
  for (const Element element : array) {
    if (!element.value.is_object()) continue;
    size_t next = from;
    const ValueView value = descend(element.value, path, next);
    if (next == path.size()) {
      found.add(value);
    } else {
      found.add(gather(value.as_document(), path, next));
    }
  }
  return found.finish();
}

}  // namespace

Value follow_path(DocView document, const Path& path, const std::shared_ptr<const void>& owner) {
  size_t next = 0;
  const ValueView value = descend(document.as_value(), path, next);
  if (next < path.size()) return gather(value.as_document(), path, next);
  // A number is copied anyway, so spare it the reference count.
  return value.is_number() ? Value(value) : Value(value, owner);
}

Value follow_path(const Value& value, const Path& path) {
  size_t next = 0;
  const ValueView found = descend(value, path, next);
  return next < path.size() ? gather(found.as_document(), path, next) : value.share(found);
}

}  // namespace shale::query
