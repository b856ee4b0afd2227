#pragma once

#include <memory>
#include <vector>

#include "query/pipeline/stages/selecting.hpp"
#include "translator/pipeline/stored_rows.hpp"

namespace shale::translator {

// One SELECT of a statement: of the stored rows, or of the groups of another SELECT's rows.
class Select {
 public:
  explicit Select(StoredRows& rows) : rows_(&rows) {}
  // With no key, all rows are one group.
  explicit Select(std::unique_ptr<Select> input)
      : depth_(input->depth_ + 1), input_(std::move(input)) {}

  bool is_grouped() const { return input_ != nullptr; }
  // These two are for a grouped one. Keys and aggregates are made of what the input exposes.
  Select& input() { return *input_; }
  void group_by(const Sql& key) { keys_.add(key); }

  // Must come before any slice.
  void restrict(const Predicate& condition);
  // Ties stay in their present order, unless the caller knows that there are none. After a slice
  // there can be no terms.
  void sort(const Sql& terms, bool may_tie);
  query::Slice& slice() { return slice_; }
  bool is_sliced() const { return slice_.skip != 0 || slice_.limit; }

  // Puts a value in the select list, unless it is there already, and returns its position.
  int add_column(const Sql& value);
  // The same, but returns how the enclosing SELECT refers to it.
  Sql expose(const Sql& value);
  Predicate expose(const Predicate& condition);
  // A bigint that rises from each row to the next.
  Sql expose_position();

  // Whether PostgreSQL would refuse one of the select lists.
  bool has_too_many_columns() const;
  // For when nothing more will be exposed or read.
  Sql to_sql(bool is_outermost);

 private:
  Sql order();
  Sql position();
  std::vector<Sql> natural_order();
  Sql groups();

  int depth_ = 0;
  StoredRows* rows_ = nullptr;
  std::unique_ptr<Select> input_;
  std::vector<Sql> columns_;
  bool exposes_position_ = false;
  Sql keys_;
  Predicate having_ = true;
  bool is_sorted_ = false;
  Sql sort_terms_;
  bool may_tie_ = true;
  query::Slice slice_;
};

}  // namespace shale::translator
