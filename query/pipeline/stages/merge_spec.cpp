// Reads the specification of $merge.

#include <algorithm>

#include "document/options.hpp"
#include "query/expression/variables.hpp"
#include "query/field_path.hpp"
#include "query/pipeline/pipeline.hpp"
#include "query/pipeline/stages/arguments.hpp"
#include "query/pipeline/stages/merge.hpp"
#include "query/pipeline/stages/parsers.hpp"

namespace shale::query {
namespace {

using document::Option;
using document::Options;
using WhenMatched = MergeStage::WhenMatched;
using WhenNotMatched = MergeStage::WhenNotMatched;

constexpr ErrorCode merge_to_system_collection{31319};
constexpr ErrorCode merge_to_reserved_database{31320};
constexpr ErrorCode on_field_repeated{31465};
constexpr ErrorCode on_element_type{51134};
constexpr ErrorCode into_type{51178};
constexpr ErrorCode unsupported_modes{51181};
constexpr ErrorCode on_type{51186};
constexpr ErrorCode on_empty{51187};
constexpr ErrorCode when_matched_type{51191};
constexpr ErrorCode let_without_pipeline{51199};
constexpr ErrorCode let_redefines_new{51273};
constexpr ErrorCode into_empty{5786800};
constexpr ErrorCode into_without_collection{5786801};

constexpr Option merge_options[] = {
    {.name = "into", .required = true}, {"on"}, {"let", Type::object}, {"whenMatched"},
    {"whenNotMatched", Type::string},
};

constexpr Option into_options[] = {{"db", Type::string}, {"coll", Type::string}};

Namespace parse_into(ValueView into, const std::string& database) {
  if (into.is_string()) {
    if (into.as_string().empty()) fail(into_empty, "$merge 'into' field cannot be an empty string");
    return {database, std::string(into.as_string())};
  }
  const Options options("into", require_object(into, "an 'into' that is no string", into_type),
                        into_options);
  if (options.string("coll").empty()) {
    fail(into_without_collection, "$merge 'into' field must specify a 'coll' that is not empty");
  }
  const std::string_view other = options.string("db");
  return {other.empty() ? database : std::string(other), std::string(options.string("coll"))};
}

std::vector<Path> parse_on(ValueView on) {
  if (on.is_missing()) return {Path("_id")};
  if (!on.is_array())
    return {parse_field_path(require_string(on, "an 'on' that is no array", on_type))};
  std::vector<Path> paths;
  for (const Element element : on.as_document()) {
    Path path = parse_field_path(require_string(element.value, "each of 'on'", on_element_type));
    if (std::find(paths.begin(), paths.end(), path) != paths.end()) {
      fail(on_field_repeated, "Found a duplicate field '{}'", path.dotted());
    }
    paths.push_back(std::move(path));
  }
  if (paths.empty())
    fail(on_empty, "If explicitly specifying $merge 'on', must include at least one field");
  return paths;
}

WhenMatched parse_when_matched(ValueView value) {
  if (value.is_missing()) return WhenMatched::merge;
  if (value.is_array()) return WhenMatched::pipeline;
  const std::string_view mode =
      require_string(value, "a 'whenMatched' that is no array", when_matched_type);
  if (mode == "merge") return WhenMatched::merge;
  if (mode == "replace") return WhenMatched::replace;
  if (mode == "keepExisting") return WhenMatched::keep_existing;
  if (mode == "fail") return WhenMatched::fail;
  fail(code::bad_value, "Enumeration value '{}' for field 'whenMatched' is not a valid value.",
       mode);
}

WhenNotMatched parse_when_not_matched(ValueView value) {
  const std::string_view mode = value.is_string() ? value.as_string() : "insert";
  if (mode == "insert") return WhenNotMatched::insert;
  if (mode == "discard") return WhenNotMatched::discard;
  if (mode == "fail") return WhenNotMatched::fail;
  fail(code::bad_value, "Enumeration value '{}' for field 'whenNotMatched' is not a valid value.",
       mode);
}

void parse_update_pipeline(MergeStage& stage, ValueView stages, DocView let) {
  const Value root("$$ROOT");
  auto scope = std::make_shared<Context>(*stage.context);
  set_variable(*scope, "new", {});
  DocBuilder variables;
  variables.add("new", root);
  for (const Element variable : let) {
    validate_variable_name(variable.key);
    if (variable.key != "new") {
      set_variable(*scope, variable.key, {});
      variables.add(variable);
    } else if (!variable.value.identical(root)) {
      fail(let_redefines_new,
           "'let' may not define a value for the reserved 'new' variable other than '$$ROOT'");
    }
  }
  stage.variables = parse_expression(variables.finish().as_value(), stage.context);
  stage.stages = stages;
  const Pipeline checked(stages.as_document(), {.context = scope, .within = within::update});
}

void parse_options(MergeStage& stage, const Options& options, const std::string& database) {
  stage.target = parse_into(options["into"], database);
  stage.on = parse_on(options["on"]);
  stage.names_on = options.has("on");
  stage.when_matched = parse_when_matched(options["whenMatched"]);
  stage.when_not_matched = parse_when_not_matched(options["whenNotMatched"]);
  const bool only_inserts =
      stage.when_matched == WhenMatched::keep_existing || stage.when_matched == WhenMatched::fail;
  if (only_inserts && stage.when_not_matched != WhenNotMatched::insert) {
    fail(unsupported_modes,
         "Combination of $merge modes 'whenMatched: {}' and 'whenNotMatched: {}' is not supported",
         options.string("whenMatched"), options.string("whenNotMatched"));
  }
  if (stage.when_matched == WhenMatched::pipeline) {
    parse_update_pipeline(stage, options["whenMatched"], options.document("let"));
  } else if (options.has("let")) {
    fail(let_without_pipeline, "Cannot use 'let' variables unless 'whenMatched' is a pipeline");
  }
}

}  // namespace

StagePtr parse_merge(ValueView spec, const StageContext& where) {
  auto stage = std::make_shared<MergeStage>();
  stage->context = where.context;
  if (spec.is_string()) {
    stage->target = {where.name.database, std::string(spec.as_string())};
    stage->on = parse_on({});
  } else {
    const DocView fields = require_object(spec, "a $merge that is no string", code::type_mismatch);
    parse_options(*stage, Options("$merge", fields, merge_options), where.name.database);
  }
  check_output_namespace(stage->target, "$merge", merge_to_system_collection,
                         merge_to_reserved_database);
  stage->reads_target = stage->target == where.name;
  return stage;
}

}  // namespace shale::query
