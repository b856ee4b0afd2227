#include "query/expression/signature.hpp"

namespace shale::query::expression {
namespace {

constexpr ErrorCode count_differs{16020};
constexpr ErrorCode count_out_of_range{28667};

std::vector<ValueView> split_positional(const Signature& signature, std::string_view name,
                                        ValueView spec) {
  std::vector<ValueView> operands;
  if (spec.is_array()) {
    for (const Element element : spec.as_document()) operands.push_back(element.value);
  } else {
    operands.push_back(spec);
  }
  const size_t count = operands.size();
  if (count >= signature.least && count <= signature.most) return operands;
  const bool too_few = count < signature.least;
  const std::string_view bound = too_few ? "at least" : "at most";
  fail(signature.wrong_count, "Expression {} takes {} {} arguments. {} were passed in.", name,
       signature.least == signature.most ? "exactly" : bound,
       too_few ? signature.least : signature.most, count);
}

std::vector<ValueView> split_named(const Signature& signature, std::string_view name,
                                   ValueView spec) {
  if (!spec.is_object()) {
    fail(signature.errors.not_object, "{} expects an object of named arguments, but found: {}",
         name, type_name(spec.type()));
  }
  std::vector<ValueView> operands(signature.parameters.size());
  for (const auto [key, value] : spec.as_document()) {
    const size_t position = signature.position_of(key);
    if (position == operands.size()) {
      fail(signature.errors.unknown_name, "{} found an unknown argument: {}", name, key);
    }
    operands[position] = value;
  }
  for (size_t i = 0; i < operands.size(); ++i) {
    const Parameter& parameter = signature.parameters[i];
    if (operands[i].is_missing() && parameter.if_left_out) {
      fail(*parameter.if_left_out, "Missing '{}' parameter to {}", parameter.name, name);
    }
  }
  return operands;
}

}  // namespace

size_t Signature::position_of(std::string_view name) const {
  size_t position = 0;
  while (position < parameters.size() && parameters[position].name != name) ++position;
  return position;
}

std::vector<ValueView> Signature::split(std::string_view name, ValueView spec) const {
  return is_named() ? split_named(*this, name, spec) : split_positional(*this, name, spec);
}

Signature exactly(size_t count) {
  return {.least = count, .most = count, .wrong_count = count_differs};
}

Signature between(size_t least, size_t most) {
  return {.least = least, .most = most, .wrong_count = count_out_of_range};
}

Signature at_least(size_t least, ErrorCode too_few) {
  return {.least = least, .wrong_count = too_few};
}

Signature variadic() {
  return {};
}

Signature named(NamedErrors errors, std::vector<Parameter> parameters) {
  return {.parameters = std::move(parameters), .errors = errors};
}

}  // namespace shale::query::expression
