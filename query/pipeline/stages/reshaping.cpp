#include "query/pipeline/stages/reshaping.hpp"

#include "document/options.hpp"
#include "document/text.hpp"
#include "query/pipeline/stages/arguments.hpp"
#include "query/pipeline/stages/parsers.hpp"

namespace shale::query {
namespace {

constexpr ErrorCode new_root_not_object{40228};
constexpr ErrorCode replace_root_not_object{40229};

constexpr document::Option replace_root_options[] = {{.name = "newRoot", .required = true}};

}  // namespace

Document ReplaceRootStage::transform(const Document& input) const {
  const Value value = root.evaluate(input);
  if (!value.is_object()) {
    fail(new_root_not_object,
         "'newRoot' expression must evaluate to an object, but resulting value was: {}. Type of "
         "resulting value: '{}'.",
         document::describe(value), type_name(value.type()));
  }
  return value.to_document();
}

Dependencies ReplaceRootStage::needs(const Dependencies& /*later*/) const {
  Dependencies result;
  root.add_dependencies(result);
  return result;
}

StagePtr parse_project(ValueView spec, const StageContext& where) {
  return std::make_shared<ProjectionStage>(Projection::for_project(spec, where.context));
}

StagePtr parse_add_fields(ValueView spec, const StageContext& where) {
  return std::make_shared<ProjectionStage>(Projection::for_add_fields(spec, where.context));
}

StagePtr parse_unset(ValueView spec, const StageContext& /*where*/) {
  return std::make_shared<ProjectionStage>(Projection::for_unset(spec));
}

StagePtr parse_replace_root(ValueView spec, const StageContext& where) {
  const DocView fields =
      require_object(spec, "the $replaceRoot specification", replace_root_not_object);
  const document::Options options("$replaceRoot", fields, replace_root_options);
  return parse_replace_with(options["newRoot"], where);
}

StagePtr parse_replace_with(ValueView spec, const StageContext& where) {
  return std::make_shared<ReplaceRootStage>(parse_expression(spec, where.context));
}

}  // namespace shale::query
