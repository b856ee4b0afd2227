#pragma once

#include "query/pipeline/grouping/group.hpp"
#include "translator/pipeline/expression.hpp"
#include "translator/pipeline/output.hpp"
#include "translator/pipeline/select.hpp"

namespace shale::translator {

// A field of the documents that a $group makes.
struct GroupField {
  std::string name;
  // It is a compound key if it has fields, or else a Scalar, or else a constant.
  std::vector<GroupField> fields;
  std::optional<Scalar> value;
  Value constant;
};

// Gives `groups` the stage's keys. `input` describes the rows of its input. Nothing if SQL cannot
// give exactly the stage's result; `groups` is then of no use.
std::optional<std::vector<GroupField>> translate_group(const query::GroupStage& stage,
                                                       const Scope& input, Select& groups);

// Puts the fields in the select list, and tells how to make documents of the rows.
std::vector<Output> select_outputs(const std::vector<GroupField>& fields, Select& groups);

}  // namespace shale::translator
