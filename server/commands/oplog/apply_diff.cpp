#include "server/commands/oplog/apply_diff.hpp"

#include <algorithm>
#include <map>
#include <vector>

#include "document/number.hpp"
#include "query/path.hpp"

namespace shale::server {
namespace {

// As for an update operator.
constexpr size_t most_added_elements = 1'500'000;

[[noreturn]] void refuse_diff(std::string_view key) {
  fail(code::failed_to_parse, "the field '{}' of an update's diff is not valid", key);
}

DocView section_of(const Element& field) {
  if (!field.value.is_object()) refuse_diff(field.key);
  return field.value.as_document();
}

Value with_diff(ValueView value, DocView diff);

Value with_array_diff(DocView array, DocView diff) {
  std::vector<Value> elements;
  for (const Element element : array) elements.emplace_back(element.value);
  const size_t longest = elements.size() + most_added_elements;
  for (const Element field : diff) {
    if (field.key == "a") continue;
    if (field.key == "l") {
      const int64_t size = document::exact_int64(field.value).value_or(-1);
      if (size < 0 || static_cast<size_t>(size) > longest) refuse_diff(field.key);
      elements.resize(size, Value::null());
      continue;
    }
    const bool is_whole = field.key.starts_with('u');
    if (!is_whole && !field.key.starts_with('s')) refuse_diff(field.key);
    const size_t position = query::array_position(field.key.substr(1)).value_or(longest);
    if (position >= longest) refuse_diff(field.key);
    elements.resize(std::max(elements.size(), position + 1), Value::null());
    elements[position] =
        is_whole ? Value(field.value) : with_diff(elements[position], section_of(field));
  }
  ArrayBuilder changed;
  for (const Value& element : elements) changed.add(element);
  return changed.finish();
}

Value with_diff(ValueView value, DocView diff) {
  if (diff.contains("a")) {
    return value.is_array() ? with_array_diff(value.as_document(), diff) : Value::null();
  }
  return value.is_object() ? Value(apply_diff(value.as_document(), diff)) : Value::null();
}

}  // namespace

// Fields under `u` keep their places, and those under `i` move to the end.
Document apply_diff(DocView document, DocView diff) {
  struct Edit {
    char section;
    ValueView operand;
    bool is_applied = false;
  };
  std::map<std::string_view, Edit> edits;
  for (const Element field : diff) {
    const DocView section = section_of(field);
    if (field.key.starts_with('s')) {
      if (!edits.insert({field.key.substr(1), {'s', field.value}}).second) refuse_diff(field.key);
    } else if (field.key == "d" || field.key == "u" || field.key == "i") {
      for (const auto [key, value] : section) {
        if (!edits.insert({key, {field.key[0], value}}).second) refuse_diff(key);
      }
    } else {
      refuse_diff(field.key);
    }
  }

  DocBuilder changed;
  for (const auto [key, value] : document) {
    const auto found = edits.find(key);
    if (found == edits.end()) {
      changed.add(key, value);
    } else if (Edit& edit = found->second; edit.section == 'u') {
      changed.add(key, edit.operand);
      edit.is_applied = true;
    } else if (edit.section == 's') {
      changed.add(key, with_diff(value, edit.operand.as_document()));
    }
  }
  for (const std::string_view section : {"u", "i"}) {
    if (!diff.contains(section)) continue;
    for (const Element field : diff[section].as_document()) {
      if (!edits.at(field.key).is_applied) changed.add(field);
    }
  }
  return changed.finish();
}

}  // namespace shale::server
