#include "translator/pipeline/values/binding.hpp"

namespace shale::translator {

Binding Binding::empty_object() {
  Binding object(Scalar::missing());
  object.is_changed_ = true;
  return object;
}

Binding Binding::field(const std::string& name) const {
  if (is_unknown()) return {};
  if (const auto found = fields_.find(name); found != fields_.end()) return *found->second;
  const auto* stored = std::get_if<Place>(&base_);
  if (stored == nullptr) return Scalar::missing();
  const std::optional<Place> below = stored->field(name);
  return below ? Binding(*below) : Binding();
}

Binding Binding::at(const query::Path& path) const {
  if (path.empty()) return *this;
  Binding value = field(path[0]);
  for (size_t depth = 1; depth < path.size(); ++depth) value = value.field(path[depth]);
  return value;
}

void Binding::set(const query::Path& path, Binding value, const Binding& input) {
  if (path.size() > 1) {
    const Binding parent = input.at(path.slice(0, path.size() - 1));
    if (parent.is_unknown() || (parent.place() != nullptr && parent.place()->may_be_array())) {
      return put(path.slice(0, 1), 0, {});
    }
  }
  put(path, 0, std::move(value));
}

void Binding::put(const query::Path& path, size_t depth, Binding value) {
  if (depth + 1 < path.size()) {
    Binding child = field(path[depth]);
    child.put(path, depth + 1, std::move(value));
    value = std::move(child);
  }
  is_changed_ = true;
  fields_[path[depth]] = std::make_shared<const Binding>(std::move(value));
}

std::optional<Scalar> Binding::read_numbers(StoredRows& rows) const {
  if (is_unknown() || is_changed_) return std::nullopt;
  return place() != nullptr ? rows.read(*place()) : std::get<Scalar>(base_);
}

std::optional<Scalar> Binding::read(StoredRows& rows) const {
  std::optional<Scalar> value = read_numbers(rows);
  return value && !value->is_partial ? std::move(value) : std::nullopt;
}

}  // namespace shale::translator
