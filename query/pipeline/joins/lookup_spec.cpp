#include "query/pipeline/joins/lookup_spec.hpp"

#include "document/options.hpp"
#include "query/expression/variables.hpp"
#include "query/field_path.hpp"
#include "query/pipeline/joins/lookup.hpp"
#include "query/pipeline/stages/arguments.hpp"
#include "query/pipeline/stages/parsers.hpp"

namespace shale::query {
namespace {

using document::Option;
using document::Options;

constexpr Option lookup_options[] = {
    {"from"},
    {"as", Type::string},
    {"localField", Type::string},
    {"foreignField", Type::string},
    {"let", Type::object},
    {"pipeline"},
};

Namespace parse_from(DocView spec, const StageContext& where) {
  const ValueView from = spec["from"];
  if (!from.is_missing()) return parse_foreign_name(from, "$lookup", where);
  const ValueView stages = spec["pipeline"];
  if (!stages.is_array() || !starts_with_documents(stages.as_document())) {
    fail(code::failed_to_parse,
         "$lookup stage without explicit collection must have a pipeline with $documents as first "
         "stage");
  }
  return {where.name.database, ""};
}

void check_combination(const Options& options) {
  if (!options.has("as")) {
    fail(code::idl_failed_to_parse, "must specify 'as' field for a $lookup");
  }
  const bool has_fields = options.has("localField");
  if (has_fields != options.has("foreignField") || (!has_fields && !options.has("pipeline"))) {
    fail(code::failed_to_parse,
         "$lookup requires either 'pipeline' or both 'localField' and 'foreignField' to be "
         "specified");
  }
  if (options.has("pipeline")) {
    document::require_type("$lookup", "pipeline", options["pipeline"], Type::array);
  } else if (options.has("let")) {
    fail(code::failed_to_parse, "$lookup with a 'let' argument must also specify 'pipeline'");
  }
}

Path optional_path(const Options& options, std::string_view name) {
  return options.has(name) ? parse_field_path(options.string(name)) : Path();
}

}  // namespace

StagePtr parse_lookup(ValueView spec, const StageContext& where) {
  const DocView fields = require_object(spec, "the $lookup specification", code::failed_to_parse);
  StageContext foreign = where.nested(within::lookup, parse_from(fields, where));
  const Options options("$lookup", fields, lookup_options);
  check_combination(options);

  auto context = std::make_shared<Context>(*foreign.context);
  std::vector<std::string> names;
  std::vector<Expression> values;
  for (const auto [name, value] : options.document("let")) {
    validate_variable_name(name);
    names.emplace_back(name);
    values.push_back(parse_expression(value, where.context));
    set_variable(*context, name, {});
  }
  foreign.context = std::move(context);

  Path foreign_field = optional_path(options, "foreignField");
  Pipeline pipeline(options.document("pipeline"), foreign);
  Correlation correlation(pipeline, names, foreign_field);
  return std::make_shared<LookupStage>(std::make_shared<LookupSpec>(
      LookupSpec{std::move(foreign), optional_path(options, "as"),
                 optional_path(options, "localField"), std::move(foreign_field), std::move(names),
                 std::move(values), std::move(pipeline), std::move(correlation)}));
}

}  // namespace shale::query
