#include "query/expression/parser.hpp"

#include <algorithm>
#include <unordered_set>

#include "query/expression/follow_path.hpp"
#include "query/expression/hoisted_fields.hpp"
#include "query/expression/limits.hpp"
#include "query/expression/operator.hpp"
#include "query/expression/variables.hpp"
#include "query/field_path.hpp"

namespace shale::query::expression {
namespace {

using Kind = Expression::Kind;

constexpr ErrorCode operator_not_alone{15983};
constexpr ErrorCode duplicate_key{16406};
constexpr ErrorCode lone_dollar{16872};

Value read_hoisted_field(const Operands& operands) {
  return (*operands.prepared<HoistedFields::Reader>())();
}

const Operator hoisted_field{.evaluate = read_hoisted_field, .foldable = false};

}  // namespace

Parser::Scope::Scope(Parser& parser, Expression& call, const std::vector<std::string_view>& names)
    : parser_(parser), outer_count_(parser.locals_.size()) {
  call.slot = parser.slot_count_;
  for (const std::string_view name : names) parser.locals_.push_back({name, parser.slot_count_++});
}

Expression Parser::parse(ValueView spec) {
  if (spec.is_missing()) return {};
  if (spec.is_string() && spec.as_string().starts_with('$')) {
    return parse_reference(spec.as_string());
  }
  if (spec.is_array()) return parse_array(spec.as_document());
  if (!spec.is_object()) return literal(spec);
  const DocView fields = spec.as_document();
  if (fields.empty()) return literal(spec);
  return fields.front().key.starts_with('$') ? parse_call(fields) : parse_object(fields);
}

void Parser::parse_operands(ValueView spec, Expression& call) {
  const std::vector<ValueView> operands = call.op->signature.split(call.op->name, spec);
  call.operands.reserve(operands.size());
  for (const ValueView operand : operands) call.operands.push_back(parse(operand));
}

Expression Parser::parse_reference(std::string_view text) const {
  if (text == "$") fail(lone_dollar, "'$' by itself is not a valid FieldPath");
  const std::string dotted = text.starts_with("$$") ? std::string(text.substr(2))
                                                    : "CURRENT." + std::string(text.substr(1));
  const std::string_view variable = std::string_view(dotted).substr(0, dotted.find('.'));
  validate_variable_reference(variable);
  const Path path = parse_field_path(dotted);
  return resolve(variable, path.slice(1, path.size()));
}

Expression Parser::resolve(std::string_view variable, Path path) const {
  for (auto local = locals_.rbegin(); local != locals_.rend(); ++local) {
    if (local->name != variable) continue;
    return {.kind = Kind::variable, .path = std::move(path), .slot = local->slot};
  }
  const std::vector<std::string>& unset = context_->unset_variables;
  const bool is_unset = std::find(unset.begin(), unset.end(), variable) != unset.end();
  // The `let` of a command or a stage may give CURRENT another value.
  if (variable == "ROOT" ||
      (variable == "CURRENT" && !is_unset && !context_->variables.contains(variable))) {
    if (auto reader = context_->hoisted ? context_->hoisted->reader_of(path) : nullptr) {
      return {.kind = Kind::call,
              .op = &hoisted_field,
              .context = context_,
              .prepared = std::move(reader)};
    }
    const bool strips_metadata = path.empty() && context_->metadata != 0;
    return {.kind = Kind::field_path,
            .path = std::move(path),
            .from_root = variable == "ROOT",
            .strips_metadata = strips_metadata};
  }
  // A validator outlives the command that parsed it, so its context has no NOW: it reads the clock.
  if (variable == "NOW" && !context_->variables.contains(variable)) {
    if (!path.empty()) return Expression::constant({});
    return {.kind = Kind::call, .op = find_operator("$currentDate"), .context = context_};
  }
  if (is_unset) return {.kind = Kind::variable, .slot = Expression::no_slot};
  return Expression::constant(follow_path(variable_value(*context_, variable), path));
}

Expression Parser::parse_array(DocView elements) {
  Expression array{.kind = Kind::array};
  array.operands.reserve(elements.count());
  for (const Element element : elements) array.operands.push_back(parse(element.value));
  return array;
}

Expression Parser::parse_object(DocView fields) {
  Expression object{.kind = Kind::object};
  std::unordered_set<std::string_view> seen;
  for (const auto [key, value] : fields) {
    check_field_name(key);
    if (!seen.insert(key).second) {
      fail(duplicate_key, "duplicate field name specified in object literal: {}", key);
    }
    object.keys.emplace_back(key);
    object.operands.push_back(parse(value));
  }
  return object;
}

Expression Parser::parse_call(DocView spec) {
  const auto [name, operands] = spec.front();
  if (spec.count() != 1) {
    fail(operator_not_alone,
         "An object representing an expression must have exactly one field, but {} has company",
         name);
  }
  Expression call{.kind = Kind::call, .op = find_operator(name), .context = context_};
  if (call.op == nullptr) {
    fail(code::invalid_pipeline_operator, "Unrecognized expression '{}'", name);
  }
  if (call.op->parse != nullptr) {
    call.op->parse(operands, *this, call);
  } else {
    parse_operands(operands, call);
  }
  return call;
}

Expression literal(ValueView value) {
  if (value.is_string()) check_string_size(value.as_string().size());
  return Expression::constant(value);
}

void parse_bare_operand(ValueView spec, Parser& parser, Expression& call) {
  call.operands.push_back(parser.parse(spec));
}

}  // namespace shale::query::expression
