#include "query/accumulator/signatures.hpp"

#include "document/number.hpp"
#include "document/options.hpp"
#include "document/text.hpp"

namespace shale::query::accumulator {
namespace {

using expression::Signature;

constexpr ErrorCode first_n_not_object{5787801};
constexpr ErrorCode min_n_not_object{5787900};
constexpr ErrorCode p_not_constant{7750300};
constexpr ErrorCode p_not_an_array{7750301};
constexpr ErrorCode p_not_a_number{7750302};
constexpr ErrorCode p_out_of_range{7750303};

// $median has all but the last.
constexpr document::Option percentile_options[] = {
    {.name = "input", .required = true},
    {.name = "method", .types = Type::string, .required = true},
    {.name = "p", .required = true},
};

Signature n_and_input(ErrorCode not_object) {
  using expression::required;
  return expression::named({.not_object = not_object, .unknown_name{5787901}},
                           {required("n", {5787906}), required("input", {5787907})});
}

std::vector<double> parse_fractions(ValueView spec, const ContextPtr& context) {
  const auto reject = [](ErrorCode code, ValueView found) {
    fail(code,
         "The $percentile 'p' field must be a constant array of numbers from [0.0, 1.0], "
         "but found: {}",
         document::describe(found));
  };
  const Expression p = parse_expression(spec, context);
  if (!p.is_constant()) reject(p_not_constant, spec);
  if (!p.value.is_array() || p.value.as_document().empty()) reject(p_not_an_array, p.value);
  std::vector<double> fractions;
  for (const Element element : p.value.as_document()) {
    if (!element.value.is_number()) reject(p_not_a_number, element.value);
    const double fraction = document::to_double(element.value);
    if (!(fraction >= 0 && fraction <= 1)) reject(p_out_of_range, element.value);
    fractions.push_back(fraction);
  }
  return fractions;
}

}  // namespace

const Signature& first_n_signature() {
  static const Signature signature = n_and_input(first_n_not_object);
  return signature;
}

const Signature& min_n_signature() {
  static const Signature signature = n_and_input(min_n_not_object);
  return signature;
}

void parse_n_and_input(const Signature& signature, ValueView spec, AccumulatorCall& call) {
  const std::vector<ValueView> operands = signature.split(call.name(), spec);
  call.n = parse_expression(operands[0], call.context);
  call.argument = parse_expression(operands[1], call.context);
}

PercentileSpec parse_percentile_spec(std::string_view name, DocView spec,
                                     const ContextPtr& context) {
  const bool is_median = name == "$median";
  const document::Options options(name, spec, std::span(percentile_options, is_median ? 2 : 3));
  if (options.string("method") != "approximate") {
    fail(code::bad_value, "Currently only 'approximate' can be used as a percentile 'method'.");
  }
  return {options["input"], is_median ? std::vector{0.5} : parse_fractions(options["p"], context)};
}

}  // namespace shale::query::accumulator
