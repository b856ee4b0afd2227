#include "transfer/xml/records/shape.hpp"

#include <algorithm>
#include <unordered_map>

#include "transfer/records.hpp"

namespace shale::transfer::xml {

std::vector<std::vector<const Item*>> group_children(const Item& element) {
  std::vector<std::vector<const Item*>> groups;
  std::unordered_map<std::string_view, size_t> positions;
  for (const Item& child : element) {
    if (child.kind != Item::Kind::element) continue;
    const auto [position, is_new] = positions.try_emplace(child.name, groups.size());
    if (is_new) groups.emplace_back();
    groups[position->second].push_back(&child);
  }
  return groups;
}

void Shape::learn(const Item& element, const std::vector<std::string>& arrays) {
  ++visits_;
  for (const Item& child : element) {
    is_subdocument_ = true;
    if (child.kind != Item::Kind::element) continue;
    const auto [entry, is_new] = children_.try_emplace(child.name);
    Shape& shape = entry->second;
    const auto names_it = [&](const std::string& name) {
      return Name::of(child.name).is_called(name);
    };
    if (is_new ? std::ranges::any_of(arrays, names_it) : shape.last_in_ == visits_) {
      shape.is_array_ = true;
    }
    shape.last_in_ = visits_;
    shape.learn(child, arrays);
  }
}

Document Shape::document_of(const Record& record) const {
  DocBuilder out;
  add_fields(out, record, record.root());
  return out.finish();
}

void Shape::add_fields(DocBuilder& out, const Record& record, const Item& element) const {
  for (const Item& item : element) {
    if (item.kind == Item::Kind::element) break;
    out.add(children_.contains(item.name) ? '@' + item.name : item.name, record.text(item));
  }
  for (const std::vector<const Item*>& group : group_children(element)) {
    const std::string& key = group.front()->name;
    const auto known = children_.find(key);
    if (known == children_.end() || (group.size() > 1 && !known->second.is_array_)) {
      throw BadRecord("the file changed while it was being read");
    }
    const Shape& shape = known->second;
    if (!shape.is_array_) {
      shape.add_value(out, key, record, *group.front());
      continue;
    }
    out.open(key, Type::array);
    for (size_t i = 0; i < group.size(); ++i) {
      shape.add_value(out, document::IndexKey(i), record, *group[i]);
    }
    out.close();
  }
  if (element.has_own_text) out.add(text_key, record.text(element));
}

void Shape::add_value(DocBuilder& out, std::string_view key, const Record& record,
                      const Item& element) const {
  if (element.nil && element.size == 1 && !element.has_own_text) {
    out.add(key, Value::null());
  } else if (is_subdocument_ || element.size > 1) {
    add_fields(out.open(key), record, element);
    out.close();
  } else {
    out.add(key, record.text(element));
  }
}

}  // namespace shale::transfer::xml
