#include "query/update/parser.hpp"

#include <algorithm>

#include "document/text.hpp"
#include "query/update/operators/operators.hpp"

namespace shale::query::update {
namespace {

struct Operator {
  std::string_view name;
  OperatorParser* parse;
};

// clang-format off
constexpr Operator operators[] = {
    {"$addToSet", parse_add_to_set},
    {"$bit", parse_bit},
    {"$currentDate", parse_current_date},
    {"$inc", parse_inc},
    {"$max", parse_max},
    {"$min", parse_min},
    {"$mul", parse_mul},
    {"$pop", parse_pop},
    {"$pull", parse_pull},
    {"$pullAll", parse_pull_all},
    {"$push", parse_push},
    {"$rename", parse_rename},
    {"$set", parse_set},
    {"$setOnInsert", parse_set_on_insert},
    {"$unset", parse_unset},
};
// clang-format on

const Operator& find_operator(std::string_view name) {
  for (const Operator& row : operators) {
    if (row.name == name) return row;
  }
  fail(code::failed_to_parse,
       "Unknown modifier: {}. Expected a valid update modifier or pipeline-style update specified "
       "as an array",
       name);
}

}  // namespace

Node Parser::parse(DocView spec) {
  for (const auto [name, fields] : spec) {
    const Operator& row = find_operator(name);
    if (!fields.is_object()) {
      fail(code::failed_to_parse,
           "Modifiers operate on fields but we found type {} instead. For example: {{$mod: "
           "{{<field>: ...}}}} not {{{}: {}}}",
           document::type_name(fields.type()), name, document::describe(fields));
    }
    for (const Element field : fields.as_document()) row.parse(field, *this);
  }
  array_filters_.require_all_used(spec);
  return std::move(root_);
}

void Parser::add(std::string_view dotted, Operation operation) {
  const Path path = parse_update_path(dotted);
  for (const std::string& part : path) {
    if (is_element_part(part)) array_filters_.use(part, dotted);
  }
  if (const auto conflict = merge(root_, make_branch(path, std::move(operation), Parts::dynamic))) {
    fail(code::conflicting_update_operators,
         "Updating the path '{}' would create a conflict at '{}'", dotted, *conflict);
  }
}

}  // namespace shale::query::update
