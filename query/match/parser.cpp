#include "query/match/parser.hpp"

#include "document/number.hpp"
#include "query/javascript/operators.hpp"
#include "query/javascript/settings.hpp"
#include "query/match/conditions.hpp"
#include "query/text/text_search.hpp"

namespace shale::query::match {
namespace {

constexpr ErrorCode where_has_scope{4649201};
constexpr ErrorCode function_in_validator{4660800};

void require_top(Element clause, const Scope& scope) {
  if (scope.at_top) return;
  fail(code::bad_value, "{} can only be applied to the top-level document", clause.key);
}

void require_allowed(bool allowed, Element clause, ErrorCode refusal) {
  if (!allowed) fail(refusal, "{} is not allowed in this context", clause.key);
}

std::vector<Condition> parse_branches(Element clause, const Scope& scope) {
  if (!clause.value.is_array()) fail(code::bad_value, "{} argument must be an array", clause.key);
  std::vector<Condition> branches;
  for (const auto [key, branch] : clause.value.as_document()) {
    if (!branch.is_object()) {
      fail(code::bad_value, "{} argument's entries must be objects", clause.key);
    }
    branches.push_back(parse_clauses(branch.as_document(), scope));
  }
  if (branches.empty()) fail(code::bad_value, "{} argument must be a non-empty array", clause.key);
  return branches;
}

Condition parse_and(Element clause, const Scope& scope) {
  return all_of(parse_branches(clause, scope));
}

Condition parse_or(Element clause, const Scope& scope) {
  return any_of(parse_branches(clause, scope));
}

Condition parse_nor(Element clause, const Scope& scope) {
  return negation(parse_or(clause, scope));
}

template <bool outcome>
Condition parse_always(Element clause, const Scope& /*scope*/) {
  if (exact_int64(clause.value) != 1) {
    fail(code::failed_to_parse, "{} must be an integer value of 1", clause.key);
  }
  return always(outcome);
}

Condition parse_comment(Element /*clause*/, const Scope& /*scope*/) {
  return always(true);
}

Condition parse_expr(Element clause, const Scope& scope) {
  require_top(clause, scope);
  require_allowed(scope.use != FilterUse::plain, clause, code::query_feature_not_allowed);
  scope.has_expression = true;
  Expression expression = parse_unfolded_expression(clause.value, scope.context);
  // Every server must be able to check a validator, with JavaScript or without.
  if (scope.use == FilterUse::validator && javascript::calls_function(expression)) {
    fail(function_in_validator, "$function is not allowed in this context");
  }
  fold_constants(expression);
  return expression_condition(std::move(expression));
}

Condition parse_sample_rate(Element clause, const Scope& scope) {
  if (!clause.value.is_number()) {
    fail(code::bad_value, "argument to $sampleRate must be a numeric type");
  }
  const double rate = to_double(clause.value);
  if (!(rate >= 0 && rate <= 1)) {
    fail(code::bad_value, "numeric argument to $sampleRate must be in [0, 1]");
  }
  const Document draw{{"$lt", Value::array({Document{{"$rand", Document()}}, rate})}};
  return parse_expr({clause.key, draw.as_value()}, scope);
}

Condition parse_json_schema(Element clause, const Scope& scope) {
  require_allowed(scope.use != FilterUse::plain, clause, code::query_feature_not_allowed);
  if (!clause.value.is_object()) fail(code::type_mismatch, "$jsonSchema must be an object");
  return schema_condition(clause.value.as_document(), *scope.context);
}

Condition parse_text(Element clause, const Scope& scope) {
  require_top(clause, scope);
  require_allowed(scope.use == FilterUse::query || scope.use == FilterUse::stage, clause,
                  code::bad_value);
  return {.kind = Condition::Kind::other, .test = std::make_shared<TextSearch>(clause.value)};
}

Condition parse_where(Element clause, const Scope& scope) {
  require_top(clause, scope);
  require_allowed(scope.use == FilterUse::query, clause, code::bad_value);
  constexpr TypeSet scripts = {Type::string, Type::code, Type::code_with_scope};
  if (!scripts.contains(clause.value.type())) fail(code::bad_value, "$where got bad type");
  javascript::require_available(clause.key, code::not_implemented);
  if (clause.value.is(Type::code_with_scope)) {
    fail(where_has_scope, "$where no longer supports deprecated BSON type CodeWScope");
  }
  if (clause.value.as_string().empty()) fail(code::bad_value, "code for $where cannot be empty");
  return where_condition(clause.value.as_string(), scope.context);
}

struct ClauseOperator {
  std::string_view name;
  Condition (*parse)(Element clause, const Scope& scope);
};

constexpr ClauseOperator clause_operators[] = {
    {"$and", parse_and},
    {"$or", parse_or},
    {"$nor", parse_nor},
    {"$expr", parse_expr},
    {"$jsonSchema", parse_json_schema},
    {"$sampleRate", parse_sample_rate},
    {"$comment", parse_comment},
    {"$alwaysTrue", parse_always<true>},
    {"$alwaysFalse", parse_always<false>},
    {"$text", parse_text},
    {"$where", parse_where},
};

const ClauseOperator* find_clause_operator(std::string_view name) {
  for (const ClauseOperator& row : clause_operators) {
    if (row.name == name) return &row;
  }
  return nullptr;
}

Condition parse_clause(Element clause, const Scope& scope) {
  const auto [key, value] = clause;
  if (key.starts_with('$') && !is_db_ref_key(key)) {
    if (const ClauseOperator* row = find_clause_operator(key)) return row->parse(clause, scope);
    fail(code::bad_value,
         "unknown top level operator: {}. If you have a field name that starts with a '$' symbol, "
         "consider using $getField or $setField.",
         key);
  }
  const Path path(key);
  if (is_operator_document(value)) return parse_field_operators(path, value.as_document(), scope);
  return value_condition(path, scope.keep(value));
}

}  // namespace

Condition parse_clauses(DocView clauses, const Scope& scope) {
  std::vector<Condition> conditions;
  for (const Element clause : clauses) conditions.push_back(parse_clause(clause, scope));
  return all_of(std::move(conditions));
}

bool is_clause_operator(std::string_view name) {
  return find_clause_operator(name) != nullptr;
}

}  // namespace shale::query::match
