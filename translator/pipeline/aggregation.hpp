#pragma once

// The start of a pipeline as one SQL statement, whose rows are the groups of its last $group.
//
//   [{$unwind: "$scores"}, {$group: {_id: "$scores.type", top: {$max: "$scores.score"}}}]
//
//   SELECT s0.c0, max(s0.c1)
//   FROM (SELECT t1.type_s AS c0, t1.score_i AS c1 FROM school.grades_scores t1) s0 GROUP BY s0.c0
//
// The statement is right only for the layout's marks. If it fails with a range error or a division
// by zero, it has met a value for which only memory knows the answer.

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "query/pipeline/pipeline.hpp"
#include "query/selection.hpp"
#include "translator/tables.hpp"

namespace shale::translator {

// How one value of a result is made from a row.
struct Output {
  struct Column {
    int position;
    ColumnType type;
  };
  // A boolean column, or the same in all rows.
  struct Flag {
    bool constant = false;
    int position = mapper::none;
  };

  std::string name;
  // It is an object if it has fields, or else the first of the columns that is not NULL. An int64
  // column is an integer or a bigint, and `is_long` tells which type the value has.
  std::vector<Output> fields;
  std::vector<Column> columns;
  Flag is_long;
  // Failing those, it is null if this is true, or else `otherwise`, which may be missing.
  Flag is_null;
  Value otherwise;
};

struct Aggregation {
  Sql statement;
  // The fields of the document that each row stands for.
  std::vector<Output> fields;
  std::set<int> nodes;
  // What is left to run on those documents.
  query::Pipeline rest;
};

// Whether translate_pipeline() could succeed with some layout.
bool may_translate(const query::Pipeline& steps);
// The selection and as many of the steps as SQL can run exactly. Nothing unless those hold a
// $group.
std::optional<Aggregation> translate_pipeline(const Layout& layout,
                                              const query::Selection& selection,
                                              const query::Pipeline& steps);

// A document {_id: value} for each different value that `distinct` finds at the path.
std::optional<Aggregation> translate_distinct(const Layout& layout,
                                              const query::Selection& selection,
                                              const query::Path& path);

}  // namespace shale::translator
