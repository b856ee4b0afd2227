// $minMaxScaler: where a value lies between the least and the greatest of its window.

#include "document/compare.hpp"
#include "query/numeric/arithmetic.hpp"
#include "query/window/frame.hpp"

namespace shale::query::window {
namespace {

class ScalerPass final : public Pass {
 public:
  struct Definition {
    Expression input;
    Function least;
    Function greatest;
    // The range of the results.
    Value min = 0;
    Value max = 1;
  };

  ScalerPass(const Definition& definition, const Spool& partition)
      : definition_(definition),
        least_(definition.least.start(partition)),
        greatest_(definition.greatest.start(partition)) {}

  Value next(const Document& current) override {
    using namespace numeric;
    const Value value = definition_.input.evaluate(current);
    const Value least = least_->next(current);
    const Value greatest = greatest_->next(current);
    if (!value.is_number() || !least.is_number() || !greatest.is_number()) {
      fail(code::type_mismatch, "'input' argument to $minMaxScaler must evaluate to a number");
    }
    if (document::equal(least, greatest)) return definition_.min;
    const Value fraction = divide(subtract(value, least), subtract(greatest, least));
    return add(multiply(fraction, subtract(definition_.max, definition_.min)), definition_.min);
  }

 private:
  const Definition& definition_;
  PassPtr least_;
  PassPtr greatest_;
};

}  // namespace

Function parse_min_max_scaler(const Spec& spec) {
  const DocView fields = named_arguments(spec, {"input", "min", "max"});
  const Expression input = required_expression(spec, "input");
  if (!Bounds(spec).always_includes_current()) {
    fail(code::failed_to_parse, "$minMaxScaler's window must include the current document");
  }
  const auto extreme = [&](std::string_view name) {
    return parse_accumulator({name, fields["input"], spec.window, spec.order, spec.context});
  };
  ScalerPass::Definition definition{input, extreme("$min"), extreme("$max")};
  if (fields.contains("min") || fields.contains("max")) {
    definition.min = constant_value(fields["min"], "$minMaxScaler's 'min'", spec.context);
    definition.max = constant_value(fields["max"], "$minMaxScaler's 'max'", spec.context);
  }
  if (!definition.min.is_number() || !definition.max.is_number() ||
      document::compare(definition.min, definition.max) >= 0) {
    fail(code::failed_to_parse, "$minMaxScaler's 'min' and 'max' must be ascending numbers");
  }
  return make_function<ScalerPass>(std::move(definition), input);
}

}  // namespace shale::query::window
