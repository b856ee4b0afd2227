#pragma once

// How an operator's operands are written, and the errors for writing them otherwise.

#include <limits>
#include <optional>
#include <string_view>
#include <vector>

#include "document/vocabulary.hpp"

namespace shale::query::expression {

struct Parameter {
  std::string_view name;
  std::optional<ErrorCode> if_left_out;
};

inline Parameter required(std::string_view name, ErrorCode if_left_out) {
  return {name, if_left_out};
}
inline Parameter optional(std::string_view name) {
  return {name, std::nullopt};
}

struct NamedErrors {
  ErrorCode not_object;
  ErrorCode unknown_name;
};

struct Signature {
  bool is_named() const { return !parameters.empty(); }
  // parameters.size() if there is none of this name.
  size_t position_of(std::string_view name) const;

  // Checks what follows the name of the operator `name`, and returns each operand as it is
  // written. There is one for each parameter, missing if it was left out.
  std::vector<ValueView> split(std::string_view name, ValueView spec) const;

  size_t least = 0;
  size_t most = std::numeric_limits<size_t>::max();
  ErrorCode wrong_count{};
  std::vector<Parameter> parameters;
  NamedErrors errors{};
};

// Positional operands: {$op: [a, b]}, where {$op: a} is {$op: [a]}.
Signature exactly(size_t count);
Signature between(size_t least, size_t most);
Signature at_least(size_t least, ErrorCode too_few);
Signature variadic();

// Named operands, {$op: {input: a, chars: b}}:
//   named({.not_object{50696}, .unknown_name{50694}}, {required("input", {50695}),
//   optional("chars")})
Signature named(NamedErrors errors, std::vector<Parameter> parameters);

}  // namespace shale::query::expression
