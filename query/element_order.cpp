#include "query/element_order.hpp"

#include <algorithm>

#include "document/compare.hpp"
#include "document/number.hpp"

namespace shale::query {
namespace {

bool is_descending(ValueView direction, ErrorCode if_invalid) {
  const int64_t number = document::exact_int64(direction).value_or(0);
  if (number != 1 && number != -1) {
    fail(if_invalid,
         "The sort is invalid: use 1/-1 to sort the whole element, or {{field: 1/-1}} to sort "
         "embedded fields");
  }
  return number == -1;
}

ValueView sort_value(ValueView element, const Path& path) {
  if (path.empty()) return element;
  ValueView value = element.is_object() ? element : ValueView();
  for (const std::string& part : path) {
    value = value.is_container() ? value.as_document()[part] : ValueView();
  }
  return value.is_missing() ? ValueView(Type::null, {}) : value;
}

}  // namespace

ElementOrder::ElementOrder(ValueView spec, const Errors& errors) {
  if (!spec.is_object()) {
    const ErrorCode if_invalid = spec.is_number() ? errors.bad_number : errors.bad_type;
    fields_.push_back({Path(), is_descending(spec, if_invalid)});
    return;
  }
  for (const auto [key, direction] : spec.as_document()) {
    const Path path(key);
    if (std::find(path.begin(), path.end(), "") != path.end()) {
      fail(errors.bad_pattern, "The sort field '{}' has an empty part", key);
    }
    fields_.push_back({path, is_descending(direction, errors.bad_pattern)});
  }
  if (fields_.empty()) {
    fail(errors.bad_pattern, "The sort pattern is empty when it should be a set of fields.");
  }
}

void ElementOrder::sort(std::vector<ValueView>& elements, const Collator* collator) const {
  std::stable_sort(elements.begin(), elements.end(), [&](ValueView left, ValueView right) {
    for (const auto& [path, descending] : fields_) {
      const int order =
          document::compare(sort_value(left, path), sort_value(right, path), collator);
      if (order != 0) return descending ? order > 0 : order < 0;
    }
    return false;
  });
}

}  // namespace shale::query
