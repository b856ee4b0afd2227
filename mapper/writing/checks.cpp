#include "mapper/writing/checks.hpp"

#include <algorithm>

#include "document/compare.hpp"
#include "mapper/writing/values.hpp"

namespace shale::mapper {
namespace {

[[noreturn]] void refuse_change(const WriteTable& table, const std::string& path) {
  refuse_path(path,
              fmt::format("it is not what {} has, and that table is not writable in the mapping",
                          table.name.dotted()),
              code::immutable_field);
}

void check_row_unchanged(const WriteModel& model, const WriteTable& table, ValueView given,
                         ValueView stored, const std::string& path) {
  if (!given.is_object() || !stored.is_object()) refuse_change(table, path);
  check_fields(table, given.as_document(), path);
  for (const auto [name, value] : given.as_document()) {
    const WriteTable::Field& field = *table.find(name);
    const ValueView has = stored.as_document()[name];
    const std::string below = path_to(path, name);
    if (field.child != none) {
      check_unchanged(model, model.tables[field.child], value, has, below);
    } else if (!value.identical(has) &&
               !document::equal(held_value(table.columns[field.column], value, below), has)) {
      refuse_change(table, below);
    }
  }
}

void check_removal(const WriteModel& model, std::string_view dotted) {
  const std::string path(dotted);
  const WriteTable* table = &model.root();
  bool is_at_array = false;
  const WriteTable::Field* field = nullptr;
  for (const std::string& part : query::Path(dotted)) {
    if (std::exchange(is_at_array, false)) continue;
    if (field != nullptr && field->child == none) return;
    field = table->find(part);
    if (field == nullptr) return;
    if (!table->is_writable) refuse_change(*table, path);
    if (field->child != none) {
      table = &model.tables[field->child];
      is_at_array = table->is_array;
    } else if (table->columns[field->column].is_generated || table->is_inherited(field->column) ||
               (!table->is_array && table->is_in_key(field->column))) {
      refuse_path(path, "its column is generated, a key or a join", code::immutable_field);
    }
  }
  if (field == nullptr || field->child == none || table->link != WriteTable::Link::from_parent)
    return;
  const WriteTable& parent = model.tables[table->parent];
  const auto is_free = [&](const WriteTable::Join& pair) {
    return parent.is_free_link(pair.parents);
  };
  if (!std::ranges::any_of(table->on, is_free))
    refuse_path(path, "the column that it joins on is a key, or a field of its own");
}

// The writable rows of a document that has been read, in the order in which they come.
class WrittenRows {
 public:
  struct Found {
    size_t place;
    DocView row;
  };

  WrittenRows(const WriteModel& model, std::span<const Document> states, DocView document)
      : model_(model), states_(states) {
    add(model.root(), document);
  }

  // Null if a trigger has deleted the row, or changed its key.
  const Found* find(int table, const RowName& name) const {
    const DocView state = name.write == none ? name.state : DocView(states_[name.write]);
    const auto found = rows_.find(key_of(model_.tables[table], state));
    return found == rows_.end() ? nullptr : &found->second;
  }

 private:
  static std::pair<int, std::string> key_of(const WriteTable& table, DocView state) {
    std::string key;
    for (size_t slot = 0; slot < table.key.size(); ++slot) key += state.at(slot).bytes();
    return {table.id, std::move(key)};
  }

  void add(const WriteTable& table, DocView row) {
    rows_.emplace(key_of(table, row[row_field].as_document()), Found{rows_.size(), row});
    for (const WriteTable::Field& field : table.fields) {
      if (field.child == none || !model_.tables[field.child].is_writable) continue;
      const ValueView below = row[field.name];
      if (below.is_object()) add(model_.tables[field.child], below.as_document());
      if (!below.is_array()) continue;
      for (const Element element : below.as_document())
        add(model_.tables[field.child], element.value.as_document());
    }
  }

  const WriteModel& model_;
  std::span<const Document> states_;
  std::map<std::pair<int, std::string>, Found> rows_;
};

}  // namespace

void check_fields(const WriteTable& table, DocView row, const std::string& path) {
  std::vector<bool> is_seen(table.fields.size());
  for (const Element element : row) {
    const auto place = table.field_places.find(element.key);
    if (place == table.field_places.end()) {
      refuse_path(path_to(path, element.key),
                  fmt::format("the mapping of {} has no such field", table.name.dotted()));
    }
    if (is_seen[place->second]) refuse_path(path_to(path, element.key), "the field is there twice");
    is_seen[place->second] = true;
  }
}

void check_unchanged(const WriteModel& model, const WriteTable& child, ValueView given,
                     ValueView stored, const std::string& path) {
  if (given.identical(stored)) return;
  if (!child.is_array) {
    if (!given.is_nullish() || !stored.is_missing())
      check_row_unchanged(model, child, given, stored, path);
    return;
  }
  const DocView rows = stored.is_array() ? stored.as_document() : DocView();
  const DocView elements = given.is_array() ? given.as_document() : DocView();
  if ((!given.is_array() && !given.is_nullish()) || elements.count() != rows.count())
    refuse_change(child, path);
  auto row = rows.begin();
  for (const auto [position, element] : elements)
    check_row_unchanged(model, child, element, (*row++).value, path_to(path, position));
}

void check_nothing_removed(const WriteTable& child, ValueView given, ValueView stored,
                           const std::string& path) {
  if (stored.is_missing() || given.identical(stored)) return;
  if (given.is_missing()) refuse_change(child, path);
  if (given.type() != stored.type() || (!stored.is_object() && !stored.is_array())) return;
  for (const auto [name, value] : stored.as_document())
    check_nothing_removed(child, given.as_document()[name], value, path_to(path, name));
}

void check_removals(const WriteModel& model, DocView operators) {
  for (const auto [name, fields] : operators) {
    if (name != "$unset" && name != "$rename") continue;
    for (const Element field : fields.as_document()) check_removal(model, field.key);
  }
}

void check_written(const WriteModel& model, const WritePlan& plan, std::span<const Document> states,
                   DocView written) {
  const WrittenRows rows(model, states, written);
  for (const ReferenceCheck& check : plan.references) {
    const WriteTable& table = model.tables[check.table];
    const WrittenRows::Found* parent = rows.find(table.parent, check.parent);
    if (parent == nullptr) continue;
    const ValueView target = parent->row[check.field];
    if (target.is_missing()) {
      refuse_path(check.path, fmt::format("no row of {} has that key", table.name.dotted()),
                  code::document_validation_failure);
    }
    check_unchanged(model, table, check.expected.as_value(), target, check.path);
  }
  for (const OrderCheck& check : plan.orders) {
    size_t last = 0;
    for (const RowName& name : check.rows) {
      const WrittenRows::Found* found = rows.find(check.table, name);
      if (found == nullptr || std::exchange(last, found->place) < found->place) continue;
      refuse_path(check.path,
                  fmt::format("its elements would be read in another order, because the rows of {} "
                              "are sorted by their columns. Give them in that order, or order the "
                              "array by an integer column that is not a field",
                              model.tables[check.table].name.dotted()));
    }
  }
}

}  // namespace shale::mapper
