#pragma once

// Divides a $lookup's pipeline into the part that is the same for every input document and the part
// that is not, and finds a key to join the two on.

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "query/pipeline/joins/key_join.hpp"
#include "query/pipeline/pipeline.hpp"

namespace shale::query {

// {$expr: {$eq: ["$field", "$$variable.path"]}}, or the same with $in.
struct VariableKey {
  // Wants at least the documents for which the test holds.
  KeyJoin::Probe probe(const Value& value_of_variable) const;

  Path field;
  size_t variable = 0;  // a position in `let`
  Path path;
  bool is_list = false;
};

struct Correlation {
  struct VaryingStep {
    Step step;
    // Whether it must be parsed again with each document's variables.
    bool has_variables;
  };

  // `variables` are the names in `let`, and `foreign_field` is empty if there is no foreignField.
  Correlation(const Pipeline& pipeline, std::span<const std::string> variables,
              const Path& foreign_field);

  // Runs once, or once for each batch of keys.
  Pipeline shared;
  // Runs for each input document, on those of shared's documents that its probe wants.
  std::vector<VaryingStep> varying;
  // Only if there is no foreignField. The test itself stays in `varying`.
  std::optional<VariableKey> key;
};

}  // namespace shale::query
