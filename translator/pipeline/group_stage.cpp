#include "translator/pipeline/group_stage.hpp"

#include "translator/pipeline/grouping.hpp"

namespace shale::translator {
namespace {

using query::Expression;

struct Accumulator {
  std::string_view name;
  Scalar (*apply)(Select& groups, const Scalar& value);
  bool reads_only_numbers;
};

constexpr Accumulator accumulators[] = {
    {"$sum", sum, true},
    {"$avg", average, true},
    {"$min", minimum, false},
    {"$max", maximum, false},
};

std::optional<Scalar> accumulate(const query::AccumulatorCall& call, const Scope& input,
                                 Select& groups) {
  const Expression& argument = call.argument;
  if (call.name() == "$sum" && argument.is_constant() && argument.value.identical(Value(1))) {
    return row_count();
  }
  for (const Accumulator& accumulator : accumulators) {
    if (accumulator.name != call.name()) continue;
    const std::optional<Scalar> value =
        accumulator.reads_only_numbers && argument.is_field_path()
            ? input.document.at(argument.path).read_numbers(input.rows)
            : input.evaluate(argument);
    if (value) return accumulator.apply(groups, *value);
  }
  return std::nullopt;
}

// A missing value counts as null, except where it is `nested`.
enum class KeyPart { whole, only_field, nested };

std::optional<GroupField> add_key(const std::string& name, const Expression& key, KeyPart part,
                                  const Scope& input, Select& groups) {
  const bool keeps_missing = part == KeyPart::nested;
  GroupField result{name};
  if (key.is_constant()) {
    result.constant = key.value.is_missing() && !keeps_missing ? Value::null() : key.value;
  } else if (key.kind == Expression::Kind::object && !key.keys.empty()) {
    const KeyPart inner =
        part == KeyPart::whole && key.keys.size() == 1 ? KeyPart::only_field : KeyPart::nested;
    for (size_t i = 0; i < key.keys.size(); ++i) {
      std::optional<GroupField> field = add_key(key.keys[i], key.operands[i], inner, input, groups);
      if (!field) return std::nullopt;
      result.fields.push_back(std::move(*field));
    }
  } else {
    const std::optional<Scalar> value = input.evaluate(key);
    if (!value) return std::nullopt;
    result.value = group_key(groups, *value, keeps_missing);
  }
  return result;
}

Output::Flag flag_of(const Predicate& condition, Select& groups) {
  if (is_constant(condition)) return {condition.is_true()};
  return {.position = groups.add_column(condition.superset())};
}

}  // namespace

std::optional<std::vector<GroupField>> translate_group(const query::GroupStage& stage,
                                                       const Scope& input, Select& groups) {
  std::optional<GroupField> id = add_key("_id", stage.id, KeyPart::whole, input, groups);
  if (!id) return std::nullopt;
  std::vector<GroupField> fields = {std::move(*id)};
  for (const auto& [name, call] : stage.fields) {
    std::optional<Scalar> value = accumulate(call, input, groups);
    if (!value) return std::nullopt;
    fields.push_back({.name = name, .value = std::move(value)});
  }
  return fields;
}

std::vector<Output> select_outputs(const std::vector<GroupField>& fields, Select& groups) {
  std::vector<Output> outputs;
  for (const auto& [name, nested, value, constant] : fields) {
    Output& output = outputs.emplace_back(
        Output{.name = name, .fields = select_outputs(nested, groups), .otherwise = constant});
    if (!value) continue;
    for (const Scalar::Part part : Scalar::all_parts) {
      if (!value->has(part)) continue;
      output.columns.push_back({groups.add_column(value->parts[part]), Scalar::column_type(part)});
    }
    output.is_long = flag_of(value->is_long, groups);
    output.is_null = flag_of(value->is_null, groups);
  }
  return outputs;
}

}  // namespace shale::translator
