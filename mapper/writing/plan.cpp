#include "mapper/writing/plan.hpp"

#include <algorithm>
#include <set>

#include "mapper/writing/array_order.hpp"
#include "mapper/writing/cascades.hpp"
#include "mapper/writing/checks.hpp"
#include "mapper/writing/elements.hpp"
#include "mapper/writing/matching.hpp"
#include "mapper/writing/references.hpp"
#include "mapper/writing/repeats.hpp"
#include "mapper/writing/row_edit.hpp"
#include "mapper/writing/statements.hpp"
#include "mapper/writing/values.hpp"

namespace shale::mapper {
namespace {

// The parts of a compound _id become the fields "_id.org" and so on.
Document with_flat_id(DocView document) {
  DocBuilder flat;
  for (const auto [name, value] : document) {
    if (name.starts_with("_id.")) refuse_path(std::string(name), "the mapping has no such field");
    if (name != "_id") {
      flat.add(name, value);
    } else if (value.is_object()) {
      for (const Element part : value.as_document()) flat.add(path_to("_id", part.key), part.value);
    } else if (!value.is_null()) {
      refuse_path("_id",
                  "it is a subdocument of the key's columns. A driver adds an ObjectId to a "
                  "document that has no _id, so give one",
                  code::type_mismatch);
    }
  }
  return flat.finish();
}

// A child's subdocuments, be it an array or not.
std::vector<DocView> rows_in(const WriteTable& child, ValueView value, const std::string& path) {
  if (value.is_missing() || value.is_null()) return {};
  const auto require = [&](ValueView given, Type type, const std::string& at) {
    if (given.is(type)) return;
    refuse_path(at,
                fmt::format("it stands for {} of {}, and must be an {}",
                            type == Type::array ? "rows" : "a row", child.name.dotted(),
                            document::type_name(type)),
                code::type_mismatch);
  };
  require(value, child.is_array ? Type::array : Type::object, path);
  if (!child.is_array) return {value.as_document()};
  std::vector<DocView> rows;
  for (const auto [position, element] : value.as_document()) {
    if (!element.is_object()) require(element, Type::object, path_to(path, position));
    rows.push_back(element.as_document());
  }
  return rows;
}

class Planner {
 public:
  Planner(const WriteModel& model, const Intent& intent)
      : model_(model), intent_(intent), repeats_(intent) {}

  WritePlan plan(std::optional<DocView> before, std::optional<DocView> after) && {
    if (!after) {
      remove(model_.root(), *before, "", {});
      return std::move(plan_);
    }
    Document flat_after;
    if (model_.has_compound_id()) {
      if (before) before = plan_.flat_before = with_flat_id(*before);
      after = flat_after = with_flat_id(*after);
    }
    RowEdit root(plan_, model_.root(), before, *after, "");
    plan_.root = write_row(root);
    refuse_moves();
    return std::move(plan_);
  }

 private:
  // A row whose children are being planned.
  struct Parent {
    const RowEdit& edit;
    RowName name;
  };

  // `amend` sees the row's columns just before they are written.
  RowName write_row(RowEdit& edit, const std::function<void()>& amend = {}) {
    edit.take_fields();
    std::vector<const WriteTable::Field*> released;
    const size_t first_check = plan_.references.size();
    for (const WriteTable::Field& field : edit.table().fields) {
      if (field.child == none || child(field).link != WriteTable::Link::from_parent) continue;
      if (!child(field).is_writable) {
        point_reference(model_, edit, field, intent_, plan_);
      } else if (write_target(edit, field)) {
        released.push_back(&field);
      }
    }
    if (amend) amend();
    repeats_.reconcile(edit);
    const Parent row{edit, edit.finish(intent_)};
    for (ReferenceCheck& check : std::span(plan_.references).subspan(first_check)) {
      if (model_.tables[check.table].parent == edit.table().id) check.parent = row.name;
    }
    for (const WriteTable::Field& field : edit.table().fields) {
      if (field.child != none && child(field).link == WriteTable::Link::to_parent)
        write_children(row, field);
    }
    for (const WriteTable::Field* field : released) {
      remove_target(child(*field), edit.stored(field->name), path_to(edit.path(), field->name), {});
    }
    return row.name;
  }

  const WriteTable& child(const WriteTable::Field& field) const {
    return model_.tables[field.child];
  }

  // For a writable subdocument whose key the row holds. Returns whether the row lets go of one.
  bool write_target(RowEdit& edit, const WriteTable::Field& field) {
    const WriteTable& target = child(field);
    const std::string path = path_to(edit.path(), field.name);
    const ValueView stored = edit.stored(field.name);
    const ValueView given = edit.wanted()[field.name];
    const auto is_assigned = [&](const WriteTable::Join& pair) {
      return edit.assigns(pair.parents);
    };
    const bool is_redirected = std::ranges::any_of(target.on, is_assigned);
    if (rows_in(target, given, path).empty()) {
      if (!given.identical(stored)) unlink_row(edit, target, path);
      return stored.is_object();
    }
    const bool is_kept =
        stored.is_object() && is_same_row(target, stored.as_document(), given.as_document(), path);
    RowEdit below(plan_, target, is_kept ? std::optional(stored.as_document()) : std::nullopt,
                  given.as_document(), path);
    const size_t writes_before = plan_.writes.size();
    // A column that the row already has, such as a tenant's, goes into the new one.
    const RowName name = write_row(below, [&] {
      for (const auto [own, parents] : target.on) {
        const ShownValue& shared = edit.value(parents);
        if (!is_kept && !shared.value.is_nullish() &&
            (edit.table().is_inherited(parents) || edit.table().is_in_key(parents) ||
             edit.assigns(parents))) {
          below.set(own, held_value(target.columns[own], shared.value, shared.path), shared.path);
        }
      }
    });
    if (is_kept && is_redirected && plan_.writes.size() > writes_before)
      refuse_path(path, "it cannot change in the same write as the field that it joins on");
    if (is_kept) return false;
    for (const auto [own, parents] : target.on)
      edit.set({parents, {}, name.write, target.columns[own].slot}, path);
    return stored.is_object();
  }

  // Deletes come first, and inserts last, so that a unique value is free before it is taken.
  void write_children(const Parent& parent, const WriteTable::Field& field) {
    const WriteTable& table = child(field);
    const std::string path = path_to(parent.edit.path(), field.name);
    const ValueView stored = parent.edit.stored(field.name);
    const ValueView given = parent.edit.wanted()[field.name];
    if (!table.is_writable) {
      if (intent_.is_pipeline()) check_nothing_removed(table, given, stored, path);
      return check_unchanged(model_, table, given, stored, path);
    }
    Siblings rows{table, path, rows_in(table, stored, path), rows_in(table, given, path)};
    for (const WriteTable::Join& pair : table.on) {
      if (rows.stored.empty() || !parent.edit.assigns(pair.parents)) continue;
      refuse_path(parent.edit.value(pair.parents).path,
                  fmt::format("the rows of '{}' join on it", path), code::immutable_field);
    }
    if (table.is_array) {
      rows.matches = match_elements(model_, rows, intent_);
    } else if (!rows.wanted.empty()) {
      const bool is_kept =
          !rows.stored.empty() && is_same_row(table, rows.stored[0], rows.wanted[0], path);
      rows.matches = {is_kept ? 0 : none};
    }
    rows.names.resize(rows.wanted.size());

    const std::set<int> kept(rows.matches.begin(), rows.matches.end());
    // From the end, in case a trigger closes the gap that a row leaves.
    for (int row = static_cast<int>(rows.stored.size()); row-- > 0;) {
      if (kept.contains(row)) continue;
      note_key(removed_, table, rows.stored[row], rows.path_of(row));
      remove(table, rows.stored[row], rows.path_of(row), {});
    }
    if (table.is_numbered) number_elements(rows);
    for (size_t element = 0; element < rows.wanted.size(); ++element) {
      if (rows.matches[element] != none) write_element(parent, rows, element);
    }
    move_ranks(model_, rows, plan_);
    for (size_t element = 0; element < rows.wanted.size(); ++element) {
      if (rows.matches[element] == none) write_element(parent, rows, element);
    }
    expect_order(rows, plan_);
  }

  void write_element(const Parent& parent, Siblings& rows, size_t element) {
    const WriteTable& table = rows.table;
    const bool is_new = rows.matches[element] == none;
    const std::optional<DocView> stored =
        is_new ? std::nullopt : std::optional(rows.stored[rows.matches[element]]);
    RowEdit edit(plan_, table, stored, rows.wanted[element], rows.path_of(element));
    for (const auto [own, parents] : table.on) {
      Assignment link{own, {}, parent.name.write, parent.edit.table().columns[parents].slot};
      if (is_new && !parent.name.state.empty() && !parent.edit.assigns(parents))
        link = {own, stored_value(table.columns[own], parent.name.state, link.slot)};
      edit.inherit(parent.edit.value(parents), std::move(link));
    }
    if (is_new) note_key(inserted_, table, edit.wanted(), edit.path());
    if (is_new && table.is_numbered) edit.set(table.rank, rows.ranks.at(element), edit.path());
    rows.names[element] = write_row(edit, [&] {
      const auto is_assigned = [&](int column) { return edit.assigns(column); };
      if (is_new || !std::ranges::any_of(table.order, is_assigned)) return;
      rows.resorted.insert(element);
      if (!table.is_rank_unique || !edit.assigns(table.rank) ||
          !edit.value(table.rank).value.is_integer()) {
        return;
      }
      rows.ranks[element] = edit.value(table.rank).value.as_integer();
      edit.postpone(table.rank);
    });
  }

  // `guard` is a further condition, if any, for this row and all below it.
  void remove(const WriteTable& table, DocView row, const std::string& path, const Sql& guard) {
    for (const WriteTable::Field& field : table.fields) {
      if (field.child == none) continue;
      const WriteTable& below = child(field);
      if (!below.is_writable || below.link != WriteTable::Link::to_parent) continue;
      const Siblings rows{below, path_to(path, field.name), rows_in(below, row[field.name], path)};
      for (size_t i = rows.stored.size(); i-- > 0;)
        remove(below, rows.stored[i], rows.path_of(i), guard);
    }
    Sql condition = names_row(table, state_of(row));
    if (!guard.empty()) condition.add(guard, " AND ");
    plan_.writes.push_back({RowWrite::Kind::remove, table.id, path, {}, std::move(condition)});
    if (guard.empty()) plan_.writes.back().certain_row = state_of(row);
    for (const WriteTable::Field& field : table.fields) {
      if (field.child == none) continue;
      const WriteTable& below = child(field);
      if (below.is_writable && below.link == WriteTable::Link::from_parent)
        remove_target(below, row[field.name], path_to(path, field.name), guard);
    }
  }

  // A row that others still refer to stays for them.
  void remove_target(const WriteTable& table, ValueView stored, const std::string& path,
                     Sql guard) {
    if (!stored.is_object()) return;
    guard.add(is_unshared(table, state_of(stored.as_document())), " AND ");
    remove(table, stored.as_document(), path, guard);
  }

  using Keys = std::map<std::pair<std::string, std::string>, std::string>;

  // Only a key that is the same under any parent can move.
  static void note_key(Keys& keys, const WriteTable& table, DocView row, const std::string& path) {
    if (table.identity.size() != table.key.size()) return;
    if (const auto identity = identity_of(table, row, path))
      keys.emplace(std::pair(table.quoted_name, *identity), path);
  }

  // As a delete and an insert, the move would lose the row's unmapped columns.
  void refuse_moves() const {
    for (const auto& [key, path] : inserted_) {
      const auto former = removed_.find(key);
      if (former == removed_.end()) continue;
      refuse_path(path,
                  fmt::format("it has the key of '{}', and a row cannot move to another parent",
                              former->second));
    }
  }

  const WriteModel& model_;
  const Intent& intent_;
  RepeatedRows repeats_;
  WritePlan plan_;
  Keys removed_;
  Keys inserted_;
};

}  // namespace

WritePlan plan_write(const WriteModel& model, std::optional<DocView> before,
                     std::optional<DocView> after, const Intent& intent) {
  WritePlan plan = Planner(model, intent).plan(before, after);
  guard_cascades(model, plan);
  return plan;
}

}  // namespace shale::mapper
