#include "mapper/writing/row_edit.hpp"

#include "document/compare.hpp"
#include "mapper/writing/checks.hpp"
#include "mapper/writing/elements.hpp"
#include "mapper/writing/statements.hpp"
#include "mapper/writing/values.hpp"

namespace shale::mapper {

RowEdit::RowEdit(WritePlan& plan, const WriteTable& table, std::optional<DocView> stored,
                 DocView wanted, std::string path)
    : plan_(plan), table_(table), stored_(stored), wanted_(wanted), path_(std::move(path)) {
  check_fields(table, wanted, path_);
  values_.resize(table.columns.size());
  for (const int column : table.state) {
    const WriteColumn& linked = table.columns[column];
    if (linked.shown.empty()) continue;
    values_[column] = {path_to(path_, linked.shown.dotted()),
                       shown_value(linked, stored.value_or(wanted))};
  }
}

void RowEdit::inherit(const ShownValue& parents, Assignment assignment) {
  const int column = assignment.column;
  if (!stored_ || values_[column].path.empty()) values_[column] = parents;
  if (!stored_) assignments_[column] = std::move(assignment);
}

void RowEdit::take_fields() {
  for (const WriteTable::Field& field : table_.fields) {
    if (field.column != none) take_field(field);
  }
}

void RowEdit::take_field(const WriteTable::Field& field) {
  const WriteColumn& column = table_.columns[field.column];
  const ValueView given = wanted_[field.name];
  const ValueView former = stored(field.name);
  // What a document leaves as it was is not written, whatever reading it has rounded.
  if (given.identical(former)) return;
  // These are not the document's to remove. In a new row they get their defaults.
  const bool is_supplied =
      column.is_generated || table_.is_in_key(field.column) || table_.is_inherited(field.column);
  if (is_supplied && given.is_nullish()) return;
  const std::string path = path_to(path_, field.name);
  const Value held = held_value(column, given, path);
  if (!stored_ || !is_same_value(column, held, former)) assign(field.column, held, former, path);
}

void RowEdit::set(int column, const Value& held, const std::string& path) {
  const WriteColumn& target = table_.columns[column];
  const ValueView former = stored_ ? shown_value(target, *stored_) : ValueView();
  if (former.is_missing() || assigns(column) || !is_same_value(target, held, former))
    assign(column, held, former, path);
}

void RowEdit::assign(int column, const Value& held, ValueView former, const std::string& path) {
  const WriteColumn& target = table_.columns[column];
  if (table_.is_inherited(column) || assigns(column)) {
    const ShownValue& other = values_[column];
    if (!held.is_missing() && !other.value.is_nullish() &&
        document::equal(held, held_value(target, other.value, other.path))) {
      return;
    }
    if (held.is_missing() && other.value.is_missing() && !table_.is_inherited(column)) return;
    refuse_path(
        path, table_.is_inherited(column)
                  ? "it must be the value of the parent's column that it joins"
                  : fmt::format("it disagrees with '{}', which sets the same column", other.path));
  }
  check_assignable(column, path);
  const std::optional<std::string> text =
      column_text(target, held, path,
                  {former, target.source_field.empty() ? ValueView() : stored(target.source_field),
                   target.text_field.empty() ? ValueView() : stored(target.text_field)});
  if (text && needs_probe(target)) plan_.probes.push_back({&target, path, held, *text});
  assignments_[column] = {column, typed_text(target, text)};
  values_[column] = {path, held};
}

// A reference or a subdocument may share a column with the parent's key, as with a tenant's.
void RowEdit::set(Assignment assignment, const std::string& path) {
  const int column = assignment.column;
  if (table_.is_inherited(column) || assigns(column) || (stored_ && table_.is_in_key(column)))
    return;
  check_assignable(column, path);
  assignments_[column] = std::move(assignment);
  values_[column] = {path, {}};
}

void RowEdit::check_assignable(int column, const std::string& path) const {
  const WriteColumn& target = table_.columns[column];
  if (target.is_generated) {
    refuse_path(path,
                fmt::format("PostgreSQL generates the column '{}', so leave the field out, or {}",
                            target.name, stored_ ? "give the value that it has now" : "null"),
                code::immutable_field);
  }
  if (stored_ && table_.is_in_key(column)) {
    refuse_path(path, fmt::format("the column '{}' is in the row's key", target.name),
                code::immutable_field);
  }
}

// PostgreSQL then moves the value itself, with the digits that BSON does not show. The right sides
// of an UPDATE all see the row as it was.
void RowEdit::copy_renamed_columns(const Intent& intent) {
  for (auto& [target, assignment] : assignments_) {
    for (const auto& [source, unused] : assignments_) {
      const WriteColumn& from = table_.columns[source];
      if (from.is_field && from.declared_type == table_.columns[target].declared_type &&
          intent.renames(values_[source].path, values_[target].path)) {
        assignment = {target, Sql::name(from.quoted_name)};
      }
    }
  }
}

// A trigger of an earlier write may have changed what a new value was computed from.
void RowEdit::require_values_as_read(RowWrite& write, const Intent& intent) const {
  for (const auto& [position, assignment] : assignments_) {
    const WriteColumn& column = table_.columns[position];
    if (!column.is_field || intent.gives(values_[position].path)) continue;
    write.condition.add(is_as_read(column, *stored_), " AND ");
    write.refusal = Error(
        code::document_validation_failure,
        fmt::format("cannot write '{}': a trigger or a row security policy kept the row from being "
                    "written, or the trigger of another row has changed it in the same write",
                    values_[position].path));
  }
}

RowName RowEdit::finish(const Intent& intent) {
  const DocView state = stored_ ? stored(row_field).as_document() : DocView();
  if (stored_ && assignments_.empty()) return {.state = state};
  if (stored_) copy_renamed_columns(intent);
  RowWrite write{stored_ ? RowWrite::Kind::update : RowWrite::Kind::insert, table_.id, path_};
  for (const auto& [column, assignment] : assignments_) write.assignments.push_back(assignment);
  if (stored_) write.condition = names_row(table_, state);
  if (stored_ && !plan_.writes.empty()) require_values_as_read(write, intent);
  write.values = values_;
  // A unique index may also have columns that stay as they are.
  for (size_t column = 0; stored_ && column < values_.size(); ++column) {
    const WriteColumn& kept = table_.columns[column];
    if (!values_[column].path.empty() || kept.shown.empty()) continue;
    write.values[column] = {path_to(path_, kept.shown.dotted()), shown_value(kept, *stored_)};
  }
  plan_.writes.push_back(std::move(write));
  return {static_cast<int>(plan_.writes.size()) - 1, state};
}

}  // namespace shale::mapper
