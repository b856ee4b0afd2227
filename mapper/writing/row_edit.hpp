#pragma once

#include <map>

#include "mapper/writing/plan.hpp"

namespace shale::mapper {

// The columns that one row's insert or update writes. Several parts of a document may speak of one
// column, such as a field and a reference, and they must then agree.
class RowEdit {
 public:
  // `stored` is absent for a new row. The plan gets the probes, and in the end the write.
  RowEdit(WritePlan& plan, const WriteTable& table, std::optional<DocView> stored, DocView wanted,
          std::string path);

  const WriteTable& table() const { return table_; }
  const std::string& path() const { return path_; }
  DocView wanted() const { return wanted_; }
  // A field of the stored row, hidden or not. Missing for a new row.
  ValueView stored(std::string_view field) const {
    return stored_ ? (*stored_)[field] : ValueView();
  }
  const ShownValue& value(int column) const { return values_[column]; }
  bool assigns(int column) const { return assignments_.contains(column); }

  // Gives a column the value of the parent's that it joins. `assignment` is only for a new row.
  void inherit(const ShownValue& parents, Assignment assignment);
  // Takes the fields that have columns.
  void take_fields();
  // Makes the column `held`, unless it is that already.
  void set(int column, const Value& held, const std::string& path);
  // For a value that only PostgreSQL knows.
  void set(Assignment assignment, const std::string& path);
  // Takes a column out of the write, for the caller to write later.
  void postpone(int column) { assignments_.erase(column); }

  // Adds the write, if there is anything to write.
  RowName finish(const Intent& intent);

 private:
  void take_field(const WriteTable::Field& field);
  void assign(int column, const Value& held, ValueView former, const std::string& path);
  void check_assignable(int column, const std::string& path) const;
  void copy_renamed_columns(const Intent& intent);
  void require_values_as_read(RowWrite& write, const Intent& intent) const;

  WritePlan& plan_;
  const WriteTable& table_;
  const std::optional<DocView> stored_;
  const DocView wanted_;
  const std::string path_;
  std::vector<ShownValue> values_;
  std::map<int, Assignment> assignments_;
};

}  // namespace shale::mapper
