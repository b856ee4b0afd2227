#include "document/options.hpp"
#include "query/field_path.hpp"
#include "query/pipeline/stages/arguments.hpp"
#include "query/window/stages.hpp"

namespace shale::query {
namespace {

using document::Option;
using document::Options;

constexpr ErrorCode output_not_object{6050200};
constexpr ErrorCode method_and_value{6050201};
constexpr ErrorCode unknown_method{6050202};
constexpr ErrorCode no_output{6050203};
constexpr ErrorCode partitioned_twice{6050204};

constexpr Option fill_options[] = {
    {"partitionBy", {Type::object, Type::string}},
    {"partitionByFields", Type::array},
    {"sortBy", Type::object},
    {.name = "output", .types = Type::object, .required = true},
};
constexpr Option output_options[] = {{"value"}, {"method", Type::string}};

std::string reference_to(std::string_view path) {
  return fmt::format("${}", path);
}

std::string_view window_function(std::string_view method) {
  if (method == "locf") return "$locf";
  if (method == "linear") return "$linearFill";
  fail(unknown_method, "Method must be either locf or linear");
}

Value partition_expression(const Options& options) {
  if (options["partitionBy"].is_string() && !options.string("partitionBy").starts_with('$')) {
    fail(code::type_mismatch, "$fill's 'partitionBy' must be an object or a field path");
  }
  if (!options.has("partitionByFields")) return options["partitionBy"];
  if (options.has("partitionBy")) {
    fail(partitioned_twice, "$fill takes only one of 'partitionBy' and 'partitionByFields'");
  }
  DocBuilder fields;
  for (const auto [position, path] : options.document("partitionByFields")) {
    document::require_type("$fill.partitionByFields", position, path, Type::string);
    fields.add(position, reference_to(parse_field_path(path.as_string()).dotted()));
  }
  return fields.finish();
}

}  // namespace

std::vector<Document> expand_fill(ValueView spec, const StageContext& /*where*/) {
  const Options options("$fill", require_object(spec, "$fill", code::failed_to_parse),
                        fill_options);
  if (options.document("output").empty()) fail(no_output, "$fill needs at least one output");
  DocBuilder by_method;
  DocBuilder by_value;
  for (const auto [path, how] : options.document("output")) {
    if (!how.is_object()) fail(output_not_object, "Each fill output must be an object");
    const Options output("$fill", how.as_document(), output_options);
    if (output.has("method") && output.has("value")) {
      fail(method_and_value, "A fill output must have either 'method' or 'value', not both");
    }
    if (output.has("method")) {
      by_method.add(path, Document{{window_function(output.string("method")), reference_to(path)}});
    } else if (output.has("value")) {
      by_value.add(path,
                   Document{{"$ifNull", Value::array({reference_to(path), output["value"]})}});
    }
  }
  const Value partition_by = partition_expression(options);
  std::vector<Document> stages;
  if (!by_method.empty()) {
    stages.push_back({{"$setWindowFields", Document{{"partitionBy", partition_by},
                                                    {"sortBy", options["sortBy"]},
                                                    {"output", by_method.finish()}}}});
  }
  if (!by_value.empty()) stages.push_back({{"$addFields", by_value.finish()}});
  return stages;
}

}  // namespace shale::query
