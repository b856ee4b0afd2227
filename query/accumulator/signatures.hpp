#pragma once

// The named arguments that an accumulator shares with the expression operator of the same name.

#include <vector>

#include "query/accumulator/accumulator.hpp"
#include "query/expression/signature.hpp"

namespace shale::query::accumulator {

// {n, input}, in this order.
const expression::Signature& first_n_signature();
const expression::Signature& min_n_signature();

// Fills in a call from its {n, input}.
void parse_n_and_input(const expression::Signature& signature, ValueView spec,
                       AccumulatorCall& call);

struct PercentileSpec {
  ValueView input;
  std::vector<double> fractions;
};

// Of $percentile or $median, as `name` says. `spec` must be an object.
PercentileSpec parse_percentile_spec(std::string_view name, DocView spec,
                                     const ContextPtr& context);

}  // namespace shale::query::accumulator
