#pragma once

#include <string>
#include <vector>

#include "query/expression/expression.hpp"
#include "query/pipeline/joins/correlation.hpp"

namespace shale::query {

// A parsed $lookup.
struct LookupSpec {
  // Names the foreign collection. The variables of `let` are unset in its context.
  StageContext foreign;
  Path output;
  // Both or neither are empty.
  Path local_field;
  Path foreign_field;
  std::vector<std::string> variable_names;
  std::vector<Expression> variable_values;
  Pipeline pipeline;
  Correlation correlation;
};

}  // namespace shale::query
