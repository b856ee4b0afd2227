// $function and $accumulator.

#include "query/javascript/operators.hpp"

#include <algorithm>

#include "query/accumulator/table.hpp"
#include "query/expression/operator.hpp"
#include "query/expression/parser.hpp"
#include "query/javascript/script.hpp"
#include "query/javascript/settings.hpp"

namespace shale::query::javascript {
namespace {

constexpr ErrorCode function_not_object{31260};
constexpr ErrorCode function_without_body{31261};
constexpr ErrorCode function_body_type{31262};
constexpr ErrorCode function_without_args{31263};
constexpr ErrorCode function_unavailable{31264};
constexpr ErrorCode function_args_not_array{31266};
constexpr ErrorCode function_without_lang{31418};
constexpr ErrorCode function_lang_unknown{31419};
constexpr ErrorCode function_body_not_constant{31432};
constexpr ErrorCode accumulator_source_not_constant{4544701};
constexpr ErrorCode accumulator_source_type{4544702};
constexpr ErrorCode accumulator_not_object{4544703};
constexpr ErrorCode accumulator_lang_type{4544704};
constexpr ErrorCode accumulator_lang_unknown{4544705};
constexpr ErrorCode accumulator_unknown_name{4544706};
constexpr ErrorCode accumulator_without_init{4544707};
constexpr ErrorCode accumulator_without_accumulate{4544708};
constexpr ErrorCode accumulator_without_merge{4544709};
constexpr ErrorCode accumulator_without_args{4544710};
constexpr ErrorCode init_args_not_array{4544711};
constexpr ErrorCode accumulate_args_not_array{4544712};

// How many bytes of arguments an $accumulator gathers before it sends them with its state.
constexpr size_t accumulator_batch_bytes = size_t{16} * 1024;

void check_source(const Expression& source, std::string_view name, ErrorCode not_constant,
                  ErrorCode wrong_type) {
  if (!source.is_constant()) fail(not_constant, "'{}' must be a constant expression", name);
  if (!source_types.contains(source.value.type())) {
    fail(wrong_type, "'{}' must be a string or code", name);
  }
}

bool is_js(ValueView language) {
  return language.is_string() && language.as_string() == "js";
}

// The operands are the body and the arguments. As in MongoDB, other fields are ignored.
void parse_function(ValueView spec, expression::Parser& parser, Expression& call) {
  require_available("$function", function_unavailable);
  if (!spec.is_object()) fail(function_not_object, "$function requires an object as an argument");
  const DocView fields = spec.as_document();
  if (!fields.contains("body")) fail(function_without_body, "The body function must be specified.");
  call.operands.push_back(parser.parse(fields["body"]));
  check_source(call.operands[0], "body", function_body_not_constant, function_body_type);
  if (!fields.contains("args")) fail(function_without_args, "The args field must be specified.");
  call.operands.push_back(parser.parse(fields["args"]));
  if (!fields.contains("lang")) fail(function_without_lang, "The lang field must be specified.");
  if (!is_js(fields["lang"])) fail(function_lang_unknown, "The only supported lang is 'js'.");
}

std::any prepare_function(const Expression& call) {
  return Script(call.operands[0].value.as_string(), call.context);
}

Value call_function(const expression::Operands& operands) {
  return operands.prepared<Script>()->call(operands.get(1, Type::array, function_args_not_array));
}

// `merge` is required and never run: a group that spills still sees its values in one sequence.
void parse_accumulator(ValueView spec, AccumulatorCall& call) {
  using expression::optional;
  using expression::required;
  require_available("$accumulator", code::command_not_supported);
  static const expression::Signature signature = expression::named(
      {.not_object = accumulator_not_object, .unknown_name = accumulator_unknown_name},
      {required("init", accumulator_without_init),
       required("accumulate", accumulator_without_accumulate),
       required("merge", accumulator_without_merge),
       required("accumulateArgs", accumulator_without_args), optional("initArgs"),
       optional("finalize"), optional("lang")});
  signature.split("$accumulator", spec);
  const DocView fields = spec.as_document();
  if (const ValueView language = fields["lang"]; !language.is_missing() && !is_js(language)) {
    fail(language.is_string() ? accumulator_lang_unknown : accumulator_lang_type,
         "$accumulator only supports lang: 'js'");
  }
  DocBuilder sources;
  for (const std::string_view name : {"init", "accumulate", "merge", "finalize"}) {
    if (!fields.contains(name)) continue;
    const Expression source = parse_expression(fields[name], call.context);
    check_source(source, name, accumulator_source_not_constant, accumulator_source_type);
    sources.add(name, source.value);
  }
  call.sources = sources.finish();
  call.argument = parse_expression(fields["accumulateArgs"], call.context);
  call.init_arguments = fields.contains("initArgs")
                            ? parse_expression(fields["initArgs"], call.context)
                            : Expression::constant(Value::array({}));
}

class ScriptAccumulator final : public Accumulator {
 public:
  explicit ScriptAccumulator(const accumulator::Setup& setup) : call_(setup.call) {
    const Value arguments = call_.init_arguments.evaluate(setup.group_fields);
    if (!arguments.is_array()) fail(init_args_not_array, "$accumulator initArgs must be an array");
    start_batch(script("init").call(arguments));
  }

  // A batch grows with the state, so that sending a large state takes linear time in all.
  void add(ValueView arguments) override {
    if (!arguments.is_array()) {
      fail(accumulate_args_not_array, "$accumulator accumulateArgs must be an array");
    }
    batch_.add(arguments);
    if (batch_.size() > 2 * state_bytes_ + accumulator_batch_bytes) accumulate();
  }

  Value result() override {
    Value state = accumulate();
    if (!call_.sources.contains("finalize")) return state;
    return script("finalize").call(Value::array({state}));
  }

  size_t bytes() const override { return sizeof(*this) + 2 * batch_.size(); }

 private:
  Script script(std::string_view name) const {
    return {call_.sources[name].as_string(), call_.context};
  }

  void start_batch(ValueView state) {
    batch_ = {};
    batch_.add(state);
    state_bytes_ = batch_.size();
  }

  Value accumulate() {
    Value state = script("accumulate").fold(batch_.finish());
    start_batch(state);
    return state;
  }

  const AccumulatorCall& call_;
  ArrayBuilder batch_;  // the state, and then the arguments of each call that is still to be made
  size_t state_bytes_ = 0;
};

}  // namespace

bool calls_function(const Expression& expression) {
  return expression.operator_name() == "$function" ||
         std::ranges::any_of(expression.operands, calls_function);
}

}  // namespace shale::query::javascript

namespace shale::query::expression {

Family javascript_operators() {
  return {{.name = "$function",
           .evaluate = javascript::call_function,
           .prepare = javascript::prepare_function,
           .parse = javascript::parse_function,
           .foldable = false,
           .deterministic = false}};
}

}  // namespace shale::query::expression

namespace shale::query::accumulator {

Family javascript_accumulators() {
  return {{.name = "$accumulator",
           .make = make<javascript::ScriptAccumulator>,
           .parse = javascript::parse_accumulator}};
}

}  // namespace shale::query::accumulator
