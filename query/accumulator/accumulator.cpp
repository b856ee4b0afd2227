#include "query/accumulator/accumulator.hpp"

#include "document/number.hpp"
#include "query/accumulator/table.hpp"

namespace shale::query {
namespace {

constexpr ErrorCode unknown_accumulator{15952};
constexpr ErrorCode not_an_accumulator{40234};
constexpr ErrorCode name_has_dot{40235};
constexpr ErrorCode name_is_operator{40236};
constexpr ErrorCode argument_is_array{40237};
constexpr ErrorCode several_accumulators{40238};
constexpr ErrorCode group_n_invalid{7548606};

size_t n_of_group(const Expression& n, DocView fields) {
  if (n.is_absent()) return 1;
  const auto whole = document::exact_int64(n.evaluate(fields));
  if (!whole || *whole <= 0) fail(group_n_invalid, "'n' must be a positive 64-bit integer");
  return static_cast<size_t>(*whole);
}

Element only_operator(Element field) {
  const DocView spec = field.value.is_object() ? field.value.as_document() : DocView();
  if (!spec.front().key.starts_with('$')) {
    fail(not_an_accumulator, "The field '{}' must be an accumulator object", field.key);
  }
  if (field.key.find('.') != std::string_view::npos) {
    fail(name_has_dot, "The field name '{}' cannot contain '.'", field.key);
  }
  if (field.key.starts_with('$')) {
    fail(name_is_operator, "The field name '{}' cannot be an operator name", field.key);
  }
  if (spec.count() != 1) {
    fail(several_accumulators, "The field '{}' must specify one accumulator", field.key);
  }
  return spec.front();
}

}  // namespace

std::string_view AccumulatorCall::name() const {
  return row->name;
}

AccumulatorPtr AccumulatorCall::start(ValueView group_key) const {
  const DocView fields = group_key.is_object() ? group_key.as_document() : DocView();
  return row->make(
      {.call = *this, .n = n_of_group(n, fields), .in_group = true, .group_fields = fields});
}

AccumulatedField parse_accumulated_field(Element field, const ContextPtr& context) {
  const auto [name, spec] = only_operator(field);
  if (spec.is_array()) fail(argument_is_array, "The {} accumulator is a unary operator", name);
  const accumulator::Row* row = accumulator::find_row(name);
  if (row == nullptr) fail(unknown_accumulator, "unknown group operator '{}'", name);
  return {std::string(field.key), accumulator::parse_call(*row, spec, context)};
}

}  // namespace shale::query
