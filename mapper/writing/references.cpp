#include "mapper/writing/references.hpp"

#include <algorithm>

#include "mapper/writing/checks.hpp"
#include "mapper/writing/elements.hpp"
#include "mapper/writing/values.hpp"

namespace shale::mapper {
namespace {

void link_row(RowEdit& edit, const WriteTable& target, DocView wanted, const std::string& path) {
  Sql has_identity;
  for (const int position : target.identity) {
    const WriteColumn& column = target.columns[position];
    const std::string at = path_to(path, column.shown.dotted());
    const Value held = held_value(column, shown_value(column, wanted), at);
    has_identity.add(sql("{} = {}", Sql::name(column.quoted_name),
                         typed_text(column, column_text(column, held, at))),
                     " AND ");
  }
  for (const auto [own, parents] : target.on) {
    const WriteColumn& column = target.columns[own];
    if (std::ranges::count(target.identity, own) > 0) {
      const std::string at = path_to(path, column.shown.dotted());
      edit.set(parents, held_value(edit.table().columns[parents], shown_value(column, wanted), at),
               at);
    } else {
      edit.set({parents, sql("(SELECT {} FROM {} WHERE {})", Sql::name(column.quoted_name),
                             Sql::name(target.quoted_name), has_identity)},
               path);
    }
  }
}

}  // namespace

bool is_same_row(const WriteTable& table, DocView stored, DocView wanted, const std::string& path) {
  const std::optional<std::string> identity = identity_of(table, wanted, path);
  return !identity || identity == identity_of(table, stored, path);
}

void unlink_row(RowEdit& edit, const WriteTable& target, const std::string& path) {
  for (const WriteTable::Join& pair : target.on) {
    if (edit.table().is_free_link(pair.parents) && !edit.assigns(pair.parents))
      edit.set(pair.parents, {}, path);
  }
}

void point_reference(const WriteModel& model, RowEdit& edit, const WriteTable::Field& field,
                     const Intent& intent, WritePlan& plan) {
  const WriteTable& target = model.tables[field.child];
  const std::string path = path_to(edit.path(), field.name);
  const ValueView stored = edit.stored(field.name);
  const ValueView given = edit.wanted()[field.name];
  if (given.identical(stored)) return;
  if (given.is_missing() || given.is_null()) return unlink_row(edit, target, path);
  if (!given.is_object()) {
    refuse_path(
        path, fmt::format("it stands for a row of {}, and must be an object", target.name.dotted()),
        code::type_mismatch);
  }
  const DocView wanted = given.as_document();
  if (stored.is_object() && !wanted.empty() &&
      is_same_row(target, stored.as_document(), wanted, path)) {
    if (intent.is_pipeline()) check_nothing_removed(target, given, stored, path);
    return check_unchanged(model, target, given, stored, path);
  }
  check_fields(target, wanted, path);
  if (target.identity.empty() || !identity_of(target, wanted, path)) {
    refuse_path(path, fmt::format("it refers to a row of {}, and needs a field with that row's key",
                                  target.name.dotted()));
  }
  link_row(edit, target, wanted, path);
  // After {$set: {"billTo.id": 2}}, the other fields are still those of the former row.
  DocBuilder expected;
  for (const auto [name, value] : wanted) {
    if (intent.may_change(path_to(path, name))) expected.add(name, value);
  }
  plan.references.push_back({target.id, {}, field.name, path, expected.finish()});
}

}  // namespace shale::mapper
