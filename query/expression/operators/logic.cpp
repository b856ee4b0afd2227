// Boolean and conditional operators. They evaluate only the operands that decide the result.

#include <algorithm>

#include "document/number.hpp"
#include "query/expression/operator.hpp"
#include "query/expression/parser.hpp"

namespace shale::query::expression {
namespace {

using document::is_truthy;

constexpr ErrorCode branches_not_array{40061};
constexpr ErrorCode no_branch_matches{40066};
constexpr ErrorCode no_branches{40068};
constexpr ErrorCode no_branch_can_match{40069};
constexpr ErrorCode too_few_alternatives{1257300};

// `decisive` is the truth value that settles the result: false for $and, true for $or.
template <bool decisive>
Value connective(const Operands& operands) {
  for (size_t i = 0; i < operands.size(); ++i) {
    if (is_truthy(operands[i]) == decisive) return decisive;
  }
  return !decisive;
}

// A decisive constant wins wherever it stands: {$or: [{$divide: [1, "$zero"]}, true]} is true.
template <bool decisive>
void fold_connective(Expression& call) {
  for (Expression& operand : call.operands) fold_constants(operand);
  std::erase_if(call.operands, [](const Expression& operand) {
    return operand.is_constant() && is_truthy(operand.value) != decisive;
  });
  if (call.operands.empty()) {
    call = Expression::constant(!decisive);
  } else if (std::any_of(call.operands.begin(), call.operands.end(),
                         [](const Expression& operand) { return operand.is_constant(); })) {
    call = Expression::constant(decisive);
  }
}

Value negation(const Operands& operands) {
  return !is_truthy(operands[0]);
}

Value condition(const Operands& operands) {
  return operands[is_truthy(operands[0]) ? 1 : 2];
}

// The operands have names, or else they have positions.
void parse_condition(ValueView spec, Parser& parser, Expression& call) {
  if (spec.is_object()) return parser.parse_operands(spec, call);
  for (const ValueView operand : exactly(3).split(call.operator_name(), spec)) {
    call.operands.push_back(parser.parse(operand));
  }
}

Value first_not_null(const Operands& operands) {
  const size_t last = operands.size() - 1;
  for (size_t i = 0; i < last; ++i) {
    if (Value value = operands[i]; !value.is_nullish()) return value;
  }
  return operands[last];
}

// The operands of $switch are each branch's case and its result, and last the default.
Value choose_branch(const Operands& operands) {
  const size_t fallback = operands.size() - 1;
  for (size_t i = 0; i < fallback; i += 2) {
    if (is_truthy(operands[i])) return operands[i + 1];
  }
  if (!operands.has(fallback)) {
    fail(no_branch_matches,
         "$switch could not find a matching branch for an input, and no default was specified.");
  }
  return operands[fallback];
}

void parse_branches(ValueView branches, Parser& parser, Expression& call) {
  static const Signature branch = named({.not_object{40062}, .unknown_name{40063}},
                                        {required("case", {40064}), required("then", {40065})});
  if (!branches.is_array()) {
    fail(branches_not_array, "$switch expected an array for 'branches', found: {}",
         type_name(branches.type()));
  }
  for (const Element element : branches.as_document()) {
    for (const ValueView part : branch.split("a $switch branch", element.value)) {
      call.operands.push_back(parser.parse(part));
    }
  }
}

void parse_switch(ValueView spec, Parser& parser, Expression& call) {
  static const Signature signature =
      named({.not_object{40060}, .unknown_name{40067}},
            {required("branches", no_branches), optional("default")});
  const std::vector<ValueView> parts = signature.split(call.operator_name(), spec);
  parse_branches(parts[0], parser, call);
  if (call.operands.empty()) fail(no_branches, "$switch requires at least one branch.");
  call.operands.push_back(parser.parse(parts[1]));
}

// Branches that cannot be reached are dropped unfolded, so their errors never surface.
void fold_switch(Expression& call) {
  std::vector<Expression> written = std::exchange(call.operands, {});
  Expression fallback = std::move(written.back());
  fold_constants(fallback);
  for (size_t i = 0; i + 1 < written.size(); i += 2) {
    Expression& test = written[i];
    Expression& result = written[i + 1];
    fold_constants(test);
    if (test.is_constant() && !is_truthy(test.value)) continue;
    fold_constants(result);
    if (test.is_constant()) {
      fallback = std::move(result);
      break;
    }
    call.operands.push_back(std::move(test));
    call.operands.push_back(std::move(result));
  }
  if (!call.operands.empty()) return call.operands.push_back(std::move(fallback));
  if (fallback.is_absent()) {
    fail(no_branch_can_match, "Every case of a $switch is false, and it has no default");
  }
  call = std::move(fallback);
}

}  // namespace

Family logic_operators() {
  return {
      {.name = "$and", .evaluate = connective<false>, .fold = fold_connective<false>},
      {.name = "$or", .evaluate = connective<true>, .fold = fold_connective<true>},
      {"$not", exactly(1), negation},
      {.name = "$cond",
       .signature =
           named({.unknown_name{17083}},
                 {required("if", {17080}), required("then", {17081}), required("else", {17082})}),
       .evaluate = condition,
       .parse = parse_condition},
      {"$ifNull", at_least(2, too_few_alternatives), first_not_null},
      {.name = "$switch", .evaluate = choose_branch, .parse = parse_switch, .fold = fold_switch},
  };
}

}  // namespace shale::query::expression
