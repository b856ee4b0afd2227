#include "query/pipeline/joins/correlation.hpp"

#include <algorithm>

#include "query/expression/follow_path.hpp"
#include "query/pipeline/joins/lookup.hpp"
#include "query/pipeline/stage_table.hpp"
#include "query/pipeline/stages/selecting.hpp"

namespace shale::query {
namespace {

using Names = std::span<const std::string>;

// The position of the variable that "$$name.path" refers to. "$path" is short for "$$CURRENT.path".
std::optional<size_t> variable_of(ValueView value, Names variables) {
  if (!value.is_string() || !value.as_string().starts_with('$')) return std::nullopt;
  const std::string_view text = value.as_string();
  const std::string_view reference = text.starts_with("$$") ? text.substr(2) : "CURRENT";
  // Of two with one name, the later counts.
  const auto found =
      std::find(variables.rbegin(), variables.rend(), reference.substr(0, reference.find('.')));
  if (found == variables.rend()) return std::nullopt;
  return variables.rend() - found - 1;
}

// Whether the specification may give another result for another document. It goes by the text
// alone, and so errs towards yes.
bool varies(ValueView spec, Names variables) {
  if (!spec.is_container()) return variable_of(spec, variables).has_value();
  const DocView fields = spec.as_document();
  return std::any_of(fields.begin(), fields.end(), [&](Element field) {
    return field.key == "$rand" || field.key == "$sample" || field.key == "$sampleRate" ||
           field.key == "$createObjectId" || field.key == "$createUUID" ||
           field.key == "$function" ||
           (field.key == "$getField" && variable_of(Value("$$CURRENT"), variables)) ||
           varies(field.value, variables);
  });
}

void add_conjuncts(DocView filter, std::vector<Element>& conjuncts) {
  for (const Element condition : filter) {
    if (condition.key != "$and") {
      conjuncts.push_back(condition);
      continue;
    }
    for (const Element part : condition.value.as_document()) {
      add_conjuncts(part.value.as_document(), conjuncts);
    }
  }
}

std::optional<VariableKey> key_of_operands(ValueView field, ValueView reference, bool is_list,
                                           Names variables) {
  const std::optional<size_t> variable = variable_of(reference, variables);
  const std::string_view name = field.is_string() ? field.as_string() : "";
  if (!variable || !name.starts_with('$') || name.starts_with("$$") ||
      variable_of(field, variables))
    return std::nullopt;
  const Path path(reference.as_string());
  return VariableKey{Path(name.substr(1)), *variable, path.slice(1, path.size()), is_list};
}

std::optional<VariableKey> key_of_expression(ValueView expression, Names variables) {
  if (!expression.is_object()) return std::nullopt;
  const auto [name, value] = expression.as_document().front();
  if (!value.is_array()) return std::nullopt;
  const DocView operands = value.as_document();
  if (name == "$and") {
    for (const Element operand : operands) {
      if (auto key = key_of_expression(operand.value, variables)) return key;
    }
  }
  if (name == "$in") return key_of_operands(operands.at(0), operands.at(1), true, variables);
  if (name != "$eq") return std::nullopt;
  if (auto key = key_of_operands(operands.at(0), operands.at(1), false, variables)) return key;
  return key_of_operands(operands.at(1), operands.at(0), false, variables);
}

// Adds the fixed conditions of a varying $match to `shared`, and returns a key among the others.
std::optional<VariableKey> exploit_match(const Filter& filter, Names variables,
                                         std::vector<Step>& shared) {
  std::vector<Element> conjuncts;
  add_conjuncts(filter.spec(), conjuncts);
  std::optional<VariableKey> key;
  ArrayBuilder fixed;
  for (const Element conjunct : conjuncts) {
    const Document alone = DocBuilder().add(conjunct).finish();
    if (!varies(alone.as_value(), variables)) fixed.add(alone);
    if (!key && conjunct.key == "$expr") key = key_of_expression(conjunct.value, variables);
  }
  if (fixed.count() > 0) {
    shared.push_back(match_step(Document{{"$and", fixed.finish()}}, filter.context()));
  }
  return key;
}

bool may_precede(const Step& step, const Filter& filter) {
  Dependencies read;
  filter.add_dependencies(read);
  return !read.whole_document &&
         std::all_of(read.paths.begin(), read.paths.end(),
                     [&](const Path& path) { return step.stage->passes_through(path[0]); });
}

}  // namespace

KeyJoin::Probe VariableKey::probe(const Value& value_of_variable) const {
  const Value value = follow_path(value_of_variable, path);
  std::vector<Value> keys;
  if (!is_list) {
    keys.push_back(value.is_missing() ? Value::null() : value);
  } else if (value.is_array()) {
    for (const Element element : value.as_document()) keys.push_back(value.share(element.value));
  } else {
    return std::nullopt;
  }
  // No filter finds undefined, nor an array that "$a.b" gathers from the elements of `a`.
  const bool beyond_filters = std::any_of(keys.begin(), keys.end(), [&](const Value& key) {
    return key.is(Type::undefined) || (key.is_array() && field.size() > 1);
  });
  return beyond_filters ? std::nullopt : KeyJoin::Probe(std::move(keys));
}

Correlation::Correlation(const Pipeline& pipeline, Names variables, const Path& foreign_field) {
  const auto is_fixed = [&](const Step& step) { return !varies(step.spec.as_value(), variables); };
  // The test of foreignField comes before all but a source.
  const auto is_shared = [&](const Step& step) {
    return is_fixed(step) &&
           (foreign_field.empty() || step.stage->passes_through(foreign_field[0]) ||
            step.row->position == StageRow::Position::source);
  };
  const std::vector<Step>& steps = pipeline.steps();
  auto step = std::find_if_not(steps.begin(), steps.end(), is_shared);
  std::vector<Step> shared_steps(steps.begin(), step);

  if (const auto* match = step != steps.end() ? step->as<MatchStage>() : nullptr) {
    key = exploit_match(match->filter, variables, shared_steps);
    if (!foreign_field.empty()) key.reset();
    varying.push_back({*step++, true});
    // A nested $lookup that is shared works in batches too.
    while (key && step != steps.end() && step->as<LookupStage>() != nullptr && is_fixed(*step) &&
           may_precede(*step, match->filter)) {
      shared_steps.push_back(*step++);
    }
  }
  for (; step != steps.end(); ++step) varying.push_back({*step, !is_fixed(*step)});
  for (Step& next : shared_steps) shared = shared.followed_by(Pipeline({std::move(next)}));
}

}  // namespace shale::query
