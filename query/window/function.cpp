#include "query/window/function.hpp"

#include <algorithm>

#include "query/accumulator/table.hpp"

namespace shale::query::window {
namespace {

constexpr ErrorCode rank_takes_no_other_fields{5371601};

struct Row {
  std::string_view name;
  Function (*parse)(const Spec& spec);
  bool takes_window = true;
  // For a field beside the function's name that it does not take.
  ErrorCode unexpected_field = code::failed_to_parse;
};

constexpr Row rows[] = {
    {"$covariancePop", parse_covariance},
    {"$covarianceSamp", parse_covariance},
    {"$denseRank", parse_rank, false, rank_takes_no_other_fields},
    {"$derivative", parse_derivative},
    {"$documentNumber", parse_rank, false, rank_takes_no_other_fields},
    {"$expMovingAvg", parse_moving_average, false},
    {"$integral", parse_integral},
    {"$linearFill", parse_linear_fill, false},
    {"$locf", parse_carry_forward, false},
    {"$minMaxScaler", parse_min_max_scaler},
    {"$rank", parse_rank, false, rank_takes_no_other_fields},
    {"$shift", parse_shift, false},
};

Row row_named(std::string_view name) {
  for (const Row& row : rows) {
    if (row.name == name) return row;
  }
  const accumulator::Row* row = accumulator::find_row(name);
  if (row == nullptr || row->make_sliding == nullptr) {
    fail(code::failed_to_parse, "Unrecognized window function, {}", name);
  }
  return {name, parse_accumulator};
}

}  // namespace

Function parse_function(ValueView spec, const SortOrder& order, bool is_ordered,
                        const ContextPtr& context) {
  if (!spec.is_object()) fail(code::failed_to_parse, "A window function must be an object");
  const DocView fields = spec.as_document();
  const auto call = std::find_if(fields.begin(), fields.end(),
                                 [](Element field) { return field.key.starts_with('$'); });
  if (call == fields.end()) fail(code::failed_to_parse, "Expected a $-prefixed window function");
  const Row row = row_named(call->key);
  const ValueView window = row.takes_window ? fields["window"] : ValueView();
  if (fields.count() != (window.is_missing() ? 1 : 2)) {
    fail(row.unexpected_field, "{} takes no other fields{}", row.name,
         row.takes_window ? " than 'window'" : "");
  }
  return row.parse({row.name, call->value, window, order, context, is_ordered});
}

DocView named_arguments(const Spec& spec, std::initializer_list<std::string_view> names) {
  if (!spec.argument.is_object()) {
    fail(code::failed_to_parse, "{} expects an object, but got a {}", spec.name,
         type_name(spec.argument.type()));
  }
  for (const Element field : spec.argument.as_document()) {
    if (std::find(names.begin(), names.end(), field.key) == names.end()) {
      fail(code::failed_to_parse, "{} got an unexpected argument: {}", spec.name, field.key);
    }
  }
  return spec.argument.as_document();
}

Expression required_expression(const Spec& spec, std::string_view name) {
  const ValueView written = spec.argument.as_document()[name];
  if (written.is_missing()) fail(code::failed_to_parse, "{} requires '{}'", spec.name, name);
  return parse_expression(written, spec.context);
}

Value constant_value(ValueView spec, std::string_view what, const ContextPtr& context) {
  const Expression expression = parse_expression(spec, context);
  if (!expression.is_constant()) fail(code::failed_to_parse, "{} must be a constant", what);
  return expression.value;
}

Expression sole_sort_field(const Spec& spec, ErrorCode otherwise) {
  if (spec.order.size() != 1) fail(otherwise, "{} requires a sortBy with one field", spec.name);
  return Expression::field_path(spec.order[0].path);
}

}  // namespace shale::query::window
