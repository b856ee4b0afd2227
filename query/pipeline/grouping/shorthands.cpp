// $count, $sortByCount and $bucket, which are each a $group and one more stage.

#include "document/compare.hpp"
#include "document/text.hpp"
#include "query/expression/expression.hpp"
#include "query/pipeline/stages/arguments.hpp"
#include "query/pipeline/stages/parsers.hpp"

namespace shale::query {
namespace {

constexpr ErrorCode sort_by_count_object_not_operator{40147};
constexpr ErrorCode sort_by_count_string_not_path{40148};
constexpr ErrorCode sort_by_count_type{40149};
constexpr ErrorCode count_field_type{40156};
constexpr ErrorCode count_field_empty{40157};
constexpr ErrorCode count_field_has_dollar{40158};
constexpr ErrorCode count_field_has_nul{40159};
constexpr ErrorCode count_field_has_dot{40160};
constexpr ErrorCode count_field_is_id{9039800};
constexpr ErrorCode boundary_not_constant{40191};
constexpr ErrorCode too_few_boundaries{40192};
constexpr ErrorCode boundaries_of_mixed_types{40193};
constexpr ErrorCode boundaries_not_ascending{40194};
constexpr ErrorCode bucket_default_not_constant{40195};
constexpr ErrorCode bucket_output_not_object{40196};
constexpr ErrorCode bucket_unknown_option{40197};
constexpr ErrorCode bucket_option_missing{40198};
constexpr ErrorCode bucket_default_in_range{40199};
constexpr ErrorCode boundaries_not_array{40200};
constexpr ErrorCode bucket_not_object{40201};
constexpr ErrorCode bucket_group_by_not_expression{40202};

Document sum_of_ones() {
  return {{"$sum", 1}};
}

Document literal(const Value& value) {
  return {{"$literal", value}};
}

Value constant_of(ValueView spec, std::string_view what, const ContextPtr& context,
                  ErrorCode otherwise) {
  const Expression expression = parse_expression(spec, context);
  if (!expression.is_constant()) {
    fail(otherwise, "The $bucket {} must be constant, but found: {}", what,
         document::describe(spec));
  }
  return expression.value.is_missing() ? Value::null() : expression.value;
}

std::vector<Value> parse_boundaries(ValueView spec, const ContextPtr& context) {
  if (!spec.is_array()) {
    fail(boundaries_not_array,
         "The $bucket 'boundaries' field must be an array, but found type: {}",
         type_name(spec.type()));
  }
  std::vector<Value> boundaries;
  for (const Element element : spec.as_document()) {
    boundaries.push_back(constant_of(element.value, "boundaries", context, boundary_not_constant));
  }
  if (boundaries.size() < 2) {
    fail(too_few_boundaries, "The $bucket 'boundaries' field must have at least 2 values");
  }
  for (size_t i = 1; i < boundaries.size(); ++i) {
    const Value& lower = boundaries[i - 1];
    const Value& upper = boundaries[i];
    if (type_rank(lower.type()) != type_rank(upper.type())) {
      fail(boundaries_of_mixed_types,
           "All values in the 'boundaries' option to $bucket must have the same type. Found "
           "conflicting types {} and {}.",
           type_name(lower.type()), type_name(upper.type()));
    }
    if (compare(lower, upper, context->collator.get()) >= 0) {
      fail(boundaries_not_ascending,
           "The 'boundaries' option to $bucket must be sorted, but {} is not less than {}",
           document::describe(lower), document::describe(upper));
    }
  }
  return boundaries;
}

struct BucketOptions {
  Value group_by;
  std::vector<Value> boundaries;
  Value fallback;
  Document output = {{"count", sum_of_ones()}};
};

BucketOptions parse_bucket_options(DocView spec, const ContextPtr& context) {
  BucketOptions options;
  for (const auto [key, value] : spec) {
    if (key == "groupBy") {
      if (!looks_computed(value)) {
        fail(bucket_group_by_not_expression,
             "The $bucket 'groupBy' field must be defined as a $-prefixed path or an expression");
      }
      options.group_by = value;
    } else if (key == "boundaries") {
      options.boundaries = parse_boundaries(value, context);
    } else if (key == "default") {
      options.fallback = constant_of(value, "default", context, bucket_default_not_constant);
    } else if (key == "output") {
      options.output =
          Document(require_object(value, "$bucket's 'output'", bucket_output_not_object));
    } else {
      fail(bucket_unknown_option, "Unrecognized option to $bucket: {}.", key);
    }
  }
  if (options.group_by.is_missing() || options.boundaries.empty()) {
    fail(bucket_option_missing, "$bucket requires 'groupBy' and 'boundaries' to be specified.");
  }
  return options;
}

// An expression whose value is the lower boundary of the document's bucket.
Document bucket_key(const BucketOptions& options) {
  ArrayBuilder branches;
  for (size_t i = 1; i < options.boundaries.size(); ++i) {
    const Document lower = literal(options.boundaries[i - 1]);
    const Document upper = literal(options.boundaries[i]);
    const Value tests = Value::array({Document{{"$gte", Value::array({options.group_by, lower})}},
                                      Document{{"$lt", Value::array({options.group_by, upper})}}});
    branches.add(Document{{"case", Document{{"$and", tests}}}, {"then", lower}});
  }
  const Value fallback = options.fallback.is_missing() ? Value() : literal(options.fallback);
  return {{"$switch", Document{{"branches", branches.finish()}, {"default", fallback}}}};
}

}  // namespace

std::vector<Document> expand_count(ValueView spec, const StageContext& /*where*/) {
  const std::string_view name = require_string(spec, "the count field", count_field_type);
  if (name.empty()) fail(count_field_empty, "the count field must be a non-empty string");
  if (name[0] == '$') fail(count_field_has_dollar, "the count field cannot be a $-prefixed path");
  if (name.find('\0') != std::string_view::npos) {
    fail(count_field_has_nul, "the count field cannot contain a null byte");
  }
  if (name.find('.') != std::string_view::npos) {
    fail(count_field_has_dot, "the count field cannot contain '.'");
  }
  if (name == "_id") fail(count_field_is_id, "the count field cannot be '_id'");
  return {Document{{"$group", Document{{"_id", Value::null()}, {name, sum_of_ones()}}}},
          Document{{"$project", Document{{"_id", 0}, {name, 1}}}}};
}

std::vector<Document> expand_sort_by_count(ValueView spec, const StageContext& /*where*/) {
  if (!looks_computed(spec)) {
    ErrorCode error = sort_by_count_type;
    if (spec.is_object()) error = sort_by_count_object_not_operator;
    if (spec.is_string()) error = sort_by_count_string_not_path;
    fail(error,
         "the sortByCount field must be a $-prefixed path or an expression inside an object");
  }
  return {Document{{"$group", Document{{"_id", spec}, {"count", sum_of_ones()}}}},
          Document{{"$sort", Document{{"count", -1}}}}};
}

std::vector<Document> expand_bucket(ValueView spec, const StageContext& where) {
  const BucketOptions options = parse_bucket_options(
      require_object(spec, "the argument to $bucket", bucket_not_object), where.context);
  const document::ValueLess less{where.context->collator.get()};
  if (!options.fallback.is_missing() && !less(options.fallback, options.boundaries.front()) &&
      less(options.fallback, options.boundaries.back())) {
    fail(bucket_default_in_range,
         "The $bucket 'default' field must be less than the lowest boundary or greater than or "
         "equal to the highest boundary.");
  }
  DocBuilder group;
  group.open("$group").add("_id", bucket_key(options)).add_all(options.output).close();
  return {group.finish(), Document{{"$sort", Document{{"_id", 1}}}}};
}

}  // namespace shale::query
