#include "translator/pipeline/expression.hpp"

#include "translator/pipeline/values/operators.hpp"

namespace shale::translator {
namespace {

using query::Expression;

// An operator may repeat its operands for each of their types, so nesting multiplies the text.
constexpr size_t max_operands = 100;
constexpr size_t max_operand_bytes = 30'000;

std::optional<Scalar> call(const Scope& scope, const Expression& expression) {
  if (expression.operands.size() > max_operands) return std::nullopt;
  std::vector<Scalar> operands;
  size_t bytes = 0;
  for (const Expression& operand : expression.operands) {
    if (operand.is_absent()) continue;
    std::optional<Scalar> value = scope.evaluate(operand);
    if (!value) return std::nullopt;
    bytes += value->size();
    if (bytes > max_operand_bytes) return std::nullopt;
    operands.push_back(std::move(*value));
  }
  return apply_operator(expression.operator_name(), operands);
}

std::optional<Binding> bind_object(const Scope& scope, const Expression& expression) {
  Binding object = Binding::empty_object();
  for (size_t i = 0; i < expression.keys.size(); ++i) {
    std::optional<Binding> value = scope.bind(expression.operands[i]);
    if (!value) return std::nullopt;
    object.set(query::Path(expression.keys[i]), std::move(*value), object);
  }
  return object;
}

// The filter's conditions and those of its $and, which is how two $match stages are merged.
void add_conjuncts(DocView filter, std::vector<Element>& conjuncts) {
  for (const Element condition : filter) {
    if (condition.key != "$and") {
      conjuncts.push_back(condition);
      continue;
    }
    for (const Element branch : condition.value.as_document()) {
      add_conjuncts(branch.value.as_document(), conjuncts);
    }
  }
}

std::vector<Element> conjuncts_of(const query::Filter& filter) {
  std::vector<Element> conjuncts;
  add_conjuncts(filter.spec(), conjuncts);
  return conjuncts;
}

}  // namespace

std::optional<Scalar> Scope::evaluate(const Expression& expression) const {
  switch (expression.kind) {
    case Expression::Kind::constant:
      if (collated && expression.value.is_string()) return std::nullopt;
      return Scalar::constant(expression.value);
    case Expression::Kind::field_path: return document.at(expression.path).read(rows);
    case Expression::Kind::call: return call(*this, expression);
    default: return std::nullopt;
  }
}

std::optional<Binding> Scope::bind(const Expression& expression) const {
  if (expression.is_field_path()) return document.at(expression.path);
  if (expression.kind == Expression::Kind::object) return bind_object(*this, expression);
  if (std::optional<Scalar> value = evaluate(expression)) return Binding(std::move(*value));
  return expression.is_constant() ? std::optional(Binding()) : std::nullopt;
}

std::optional<Binding> Scope::project(const query::Projection& projection) const {
  using Action = query::ProjectionEntry::Action;
  const bool keeps_others = projection.mode() != query::Projection::Mode::inclusion;
  Binding output = keeps_others ? document : Binding::empty_object();
  for (const query::ProjectionEntry& entry : projection.entries()) {
    std::optional<Binding> value;
    if (entry.action == Action::include) value = document.at(entry.path);
    if (entry.action == Action::exclude) value = Scalar::missing();
    if (entry.action == Action::compute) value = bind(entry.expression);
    if (!value) return std::nullopt;
    output.set(entry.path, std::move(*value), document);
  }
  return output;
}

Predicate Scope::passes_expression(const query::Filter& filter) const {
  Predicate passes = true;
  for (const auto [key, spec] : conjuncts_of(filter)) {
    if (key != "$expr") continue;
    const std::optional<Scalar> value = evaluate(query::parse_expression(spec, filter.context()));
    passes = passes && (value ? value->is_truthy() : Predicate::unknown());
  }
  return passes;
}

query::Filter without_expression(const query::Filter& filter) {
  if (!filter.has_expression()) return filter;
  ArrayBuilder others;
  for (const auto [key, value] : conjuncts_of(filter)) {
    if (key != "$expr") others.add(Document{{key, value}});
  }
  if (others.count() == 0) return {};
  return {Document{{"$and", others.finish()}}, filter.context()};
}

}  // namespace shale::translator
