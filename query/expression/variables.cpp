#include "query/expression/variables.hpp"

#include "document/fields.hpp"
#include "query/expression/expression.hpp"
#include "query/javascript/operators.hpp"
#include "query/javascript/script_ban.hpp"
#include "query/timestamps.hpp"

namespace shale::query {
namespace {

constexpr ErrorCode undefined_variable{17276};
constexpr ErrorCode let_sets_system_variable{4738901};
constexpr ErrorCode let_reads_document{4890500};
constexpr ErrorCode no_cluster_time{10071200};

bool is_lower(char c) {
  return c >= 'a' && c <= 'z';
}
bool is_upper(char c) {
  return c >= 'A' && c <= 'Z';
}
bool is_beyond_ascii(char c) {
  return static_cast<unsigned char>(c) >= 0x80;
}

void validate_name(std::string_view name, bool may_be_system) {
  if (name.empty()) fail(code::failed_to_parse, "empty variable names are not allowed");
  if (!is_lower(name[0]) && !is_beyond_ascii(name[0]) && !(may_be_system && is_upper(name[0]))) {
    fail(code::failed_to_parse, "'{}' starts with an invalid character for a {}variable name", name,
         may_be_system ? "" : "user ");
  }
  for (const char c : name) {
    if (is_lower(c) || is_upper(c) || is_beyond_ascii(c) || (c >= '0' && c <= '9') || c == '_') {
      continue;
    }
    fail(code::failed_to_parse, "'{}' contains an invalid character for a variable name: '{}'",
         name, c);
  }
}

Value evaluate_without_document(ValueView spec, const Context& context) {
  Expression expression = parse_unfolded_expression(spec, std::make_shared<Context>(context));
  Dependencies dependencies;
  expression.add_dependencies(dependencies);
  if (!dependencies.paths.empty()) {
    fail(let_reads_document,
         "Command let Expression tried to access a field, but this is not allowed because command "
         "let expressions run before the query examines any documents.");
  }
  // The command is only being checked, and for that a variable needs no value.
  if (javascript::ScriptBan::is_in_force() && javascript::calls_function(expression)) return {};
  fold_constants(expression);
  return expression.evaluate(DocView());
}

}  // namespace

void validate_variable_name(std::string_view name) {
  if (name != "CURRENT") validate_name(name, false);
}

void validate_variable_reference(std::string_view name) {
  validate_name(name, true);
}

void set_variable(Context& context, std::string_view name, ValueView value) {
  std::erase(context.unset_variables, name);
  if (value.is_missing()) context.unset_variables.emplace_back(name);
  DocBuilder variables;
  add_all_except(variables, context.variables, name);
  context.variables = variables.add(name, value).finish();
}

Value variable_value(const Context& context, std::string_view name) {
  const ValueView value = context.variables[name];
  if (!value.is_missing()) return {value, context.variables.owner()};
  if (name == "REMOVE" || name == "SEARCH_META") return {};
  if (name == "USER_ROLES") return Value::array({});
  if (name == "CLUSTER_TIME") {
    fail(no_cluster_time, "system variable $$CLUSTER_TIME is not available in standalone mode");
  }
  fail(undefined_variable, "Use of undefined variable: {}", name);
}

void define_variables(Context& context, DocView let) {
  if (!context.variables.contains("NOW")) set_variable(context, "NOW", current_date());
  for (const auto [name, spec] : let) {
    if (name == "NOW" || name == "CLUSTER_TIME" || name == "USER_ROLES") {
      fail(let_sets_system_variable, "Attempt to set internal constant: {}", name);
    }
    validate_variable_name(name);
    set_variable(context, name, evaluate_without_document(spec, context));
  }
}

}  // namespace shale::query
