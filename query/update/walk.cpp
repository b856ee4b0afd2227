#include "query/update/walk.hpp"

#include <algorithm>
#include <vector>

#include "document/text.hpp"
#include "query/array_values.hpp"

namespace shale::query::update {
namespace {

constexpr ErrorCode cannot_backfill_array{34, "CannotBackfillArray"};
constexpr size_t max_backfilled_elements = 1'500'000;

constexpr ValueView null_value(Type::null, {});

// Checked as values are built, since a small update can multiply a document's size many times.
void check_size(size_t bytes) {
  if (bytes <= document::max_document_bytes) return;
  fail(code::bson_object_too_large, "Resulting document after update is larger than {}",
       document::max_document_bytes);
}

// Positions and array filters can bring operations together that parsing saw apart.
void merge_at(const Target& target, Node& node, Node other) {
  if (const auto conflict = merge(node, std::move(other))) {
    fail(code::conflicting_update_operators, "Update created a conflict at '{}{}{}'", target.path(),
         conflict->empty() ? "" : ".", *conflict);
  }
}

void check_top_level(const Node& node, const Target& target, ValueView changed) {
  if (target.key == "_id" && !target.value.is_missing()) {
    fail(code::immutable_field,
         "Performing an update on the path '_id' would modify the immutable field '_id'");
  }
  // An upsert inserts, which allows any name. And an update may reach into such a field.
  const bool is_written = node.operation || target.value.is_missing();
  if (target.key.starts_with('$') && !target.inserting && is_written && !changed.is_missing()) {
    fail(code::dollar_prefixed_field_name,
         "The dollar ($) prefixed field '{}' is not allowed in the context of an update. Consider "
         "using an aggregation pipeline with $replaceWith.",
         target.key);
  }
}

// The fields of one object that a node's children name.
class NamedFields {
 public:
  struct Field {
    std::string_view name;
    const Node* node;
    ValueView value;
    Change change;
  };

  NamedFields(const Node& node, DocView object) : object_(object) {
    fields_.reserve(node.children.size());
    for (const auto& [name, child] : node.children) fields_.push_back({name, &child});
    for (const auto [key, value] : object) {
      Field* field = find(key);
      if (field != nullptr && field->value.is_missing()) field->value = value;
    }
  }

  auto begin() { return fields_.begin(); }
  auto end() { return fields_.end(); }

  // The object with the fields' changes, whose values take `changed_bytes`.
  Document rebuild(size_t changed_bytes) {
    DocBuilder builder;
    builder.reserve(object_.size() + changed_bytes);
    for (const auto [key, value] : object_) {
      const Field* field = find(key);
      // Of a repeated key, only the first is updated.
      const bool changed =
          field != nullptr && field->change && field->value.bytes().data() == value.bytes().data();
      builder.add(key, changed ? ValueView(*field->change) : value);
    }
    for (const Field& field : fields_) {
      if (field.value.is_missing() && field.change) builder.add(field.name, *field.change);
    }
    return builder.finish();
  }

 private:
  Field* find(std::string_view key) {
    const auto found = std::partition_point(
        begin(), end(), [&](const Field& field) { return FieldOrder()(field.name, key); });
    return found != end() && found->name == key ? &*found : nullptr;
  }

  DocView object_;
  std::vector<Field> fields_;  // in FieldOrder
};

class Walk {
 public:
  explicit Walk(const Bindings& bindings) : bindings_(bindings) {}

  Change visit(const Node& node, const Target& target) {
    if (node.operation) {
      Change change = node.operation(target);
      if (change) target.require_viable();
      return change;
    }
    if (node.over_elements) return visit_elements(node, target);
    if (node.has_positional) return visit(with_position(node, target), target);
    return target.value.is_array() ? visit_positions(node, target) : visit_fields(node, target);
  }

 private:
  // The node with its child $ renamed to the position that the filter matched.
  Node with_position(Node node, const Target& target) {
    if (!position_ && bindings_.matched_by != nullptr) {
      position_ = bindings_.matched_by->matched_position(target.root().value.as_document());
    }
    if (!position_) {
      fail(code::bad_value,
           "The positional operator did not find the match needed from the query.");
    }
    const std::string name = std::to_string(*position_);
    Node positional = std::move(node.children.extract("$").mapped());
    node.has_positional = false;
    merge_at(target.child(name, {}), node.children[name], std::move(positional));
    return node;
  }

  // In a scalar every field is missing, and creating one fails.
  Change visit_fields(const Node& node, const Target& target) {
    NamedFields fields(node, target.value.is_object() ? target.value.as_document() : DocView());
    bool changed = false;
    size_t changed_bytes = 0;
    for (NamedFields::Field& field : fields) {
      const Target child = target.child(field.name, field.value);
      field.change = visit(*field.node, child);
      if (!field.change) continue;
      if (target.parent == nullptr) check_top_level(*field.node, child, *field.change);
      changed = true;
      changed_bytes += field.change->bytes().size();
      check_size(changed_bytes);
    }
    return changed ? Value(fields.rebuild(changed_bytes)) : Change();
  }

  Change visit_positions(const Node& node, const Target& target) {
    std::vector<ValueView> elements = values_of(target.value.as_document());
    // Reserved, so that the views of them in `elements` stay valid.
    std::vector<Value> changes;
    changes.reserve(node.children.size());
    size_t changed_bytes = 0;
    for (const auto& [name, child] : node.children) {
      const size_t position = updated_position(name).value_or(SIZE_MAX);
      const bool exists = position < elements.size();
      Change change = visit(child, target.child(name, exists ? elements[position] : ValueView()));
      if (!change) continue;
      if (!exists) extend(elements, position);
      changed_bytes += change->bytes().size();
      check_size(changed_bytes + elements.size());
      elements[position] = as_element(changes.emplace_back(std::move(*change)));
    }
    return changes.empty() ? Change() : document::to_array(elements);
  }

  Change visit_elements(const Node& node, const Target& target) {
    if (target.value.is_missing()) {
      fail(code::bad_value,
           "The path '{}' must exist in the document in order to apply array updates.",
           target.path());
    }
    if (!target.value.is_array()) {
      fail(code::bad_value, "Cannot apply array updates to non-array element {}: {}", target.key,
           document::describe(target.value));
    }
    ArrayBuilder builder;
    bool changed = false;
    for (const auto [key, element] : target.value.as_document()) {
      const Change change = visit_element(node, target.child(key, element));
      changed |= change.has_value();
      builder.add(change ? as_element(*change) : element);
      check_size(builder.size());
    }
    return changed ? builder.finish() : Change();
  }

  // Applies those of the array node's children that select the element.
  Change visit_element(const Node& array, const Target& target) {
    const Node* selected = nullptr;
    Node merged;
    for (const auto& [part, child] : array.children) {
      if (!bindings_.array_filters.selects(part, target.value)) continue;
      if (selected == nullptr) {
        selected = &child;
        continue;
      }
      if (selected != &merged) merged = *selected;
      merge_at(target, merged, child);
      selected = &merged;
    }
    return selected == nullptr ? Change() : visit(*selected, target);
  }

  // An element that is removed leaves a null, so that the others keep their positions.
  static ValueView as_element(ValueView value) { return value.is_missing() ? null_value : value; }

  static void extend(std::vector<ValueView>& elements, size_t position) {
    if (position - elements.size() > max_backfilled_elements) {
      fail(cannot_backfill_array, "can't backfill more than {} elements", max_backfilled_elements);
    }
    elements.resize(position + 1, null_value);
  }

  const Bindings& bindings_;
  std::optional<size_t> position_;
};

}  // namespace

Document apply_tree(const Node& root, DocView document, const Bindings& bindings) {
  const Target target{.value = document.as_value(), .inserting = bindings.matched_by == nullptr};
  const Change change = Walk(bindings).visit(root, target);
  return change ? change->to_document() : Document(document);
}

}  // namespace shale::query::update
