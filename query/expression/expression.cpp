#include "query/expression/expression.hpp"

#include <algorithm>

#include "query/expression/environment.hpp"
#include "query/expression/operator.hpp"
#include "query/expression/parser.hpp"

namespace shale::query {
namespace {

using expression::Environment;

bool is_foldable(const Expression& node) {
  using Kind = Expression::Kind;
  const bool is_composite = node.kind == Kind::object || node.kind == Kind::array ||
                            (node.kind == Kind::call && node.op->foldable);
  return is_composite &&
         std::all_of(node.operands.begin(), node.operands.end(), [](const Expression& operand) {
           return operand.is_constant() || operand.is_absent();
         });
}

void fold_node(Expression& expression) {
  if (expression.op != nullptr && expression.op->fold != nullptr) {
    expression.op->fold(expression);
    return;
  }
  for (Expression& operand : expression.operands) fold_constants(operand);
  if (expression.op != nullptr && expression.op->prepare != nullptr) {
    expression.prepared = expression.op->prepare(expression);
  }
  if (is_foldable(expression)) expression = Expression::constant(expression.evaluate(DocView()));
}

Value raise_deferred_error(const expression::Operands& operands) {
  throw Error(*operands.prepared<Error>());
}

// Stands in for a call that could not be folded; see Context::defers_errors.
const expression::Operator deferred_error{.evaluate = raise_deferred_error, .foldable = false};

}  // namespace

std::string_view Expression::operator_name() const {
  return kind == Kind::call ? op->name : std::string_view();
}

const Expression& Expression::operand(std::string_view name) const {
  return operands.at(op->signature.position_of(name));
}

Value Expression::evaluate(const Document& document) const {
  return evaluate(document, document);
}

Value Expression::evaluate(DocView document) const {
  return Environment(document, document, nullptr).evaluate(*this);
}

Value Expression::evaluate(const Document& root, DocView current) const {
  return Environment(root, current, root.owner()).evaluate(*this);
}

void Expression::add_dependencies(Dependencies& dependencies) const {
  if (is_field_path()) dependencies.add(path);
  for (const Expression& operand : operands) operand.add_dependencies(dependencies);
}

Expression parse_expression(ValueView spec, const ContextPtr& context) {
  Expression expression = parse_unfolded_expression(spec, context);
  fold_constants(expression);
  return expression;
}

Expression parse_unfolded_expression(ValueView spec, const ContextPtr& context) {
  return expression::Parser(context).parse(spec);
}

void fold_constants(Expression& expression) {
  const ContextPtr context = expression.context;
  try {
    fold_node(expression);
  } catch (const Error& error) {
    if (!context || !context->defers_errors) throw;
    expression = {.kind = Expression::Kind::call,
                  .op = &deferred_error,
                  .context = context,
                  .prepared = error};
  }
}

}  // namespace shale::query
