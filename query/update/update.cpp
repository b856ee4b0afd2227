#include "query/update/update.hpp"

#include "document/compare.hpp"
#include "document/fields.hpp"
#include "document/text.hpp"
#include "query/expression/variables.hpp"
#include "query/pipeline/pipeline.hpp"
#include "query/timestamps.hpp"
#include "query/update/parser.hpp"
#include "query/update/seed.hpp"
#include "query/update/walk.hpp"

namespace shale::query {
namespace {

constexpr ErrorCode constants_need_pipeline{51198};

class OperatorUpdate final : public Update {
 public:
  OperatorUpdate(const UpdateSpec& spec, const Filter& filter)
      : filter_(filter),
        array_filters_(spec.array_filters, filter.context()),
        root_(update::Parser(filter.context(), array_filters_).parse(spec.update.as_document())) {}

  Document apply(DocView document) const override {
    return update::apply_tree(root_, document, {array_filters_, &filter_});
  }

  Document upsert() const override {
    return update::apply_tree(root_, update::seed_document(filter_), {array_filters_});
  }

 private:
  Filter filter_;
  update::ArrayFilters array_filters_;
  update::Node root_;
};

// An _id that could never be stored is refused as such, rather than as a change.
[[noreturn]] void refuse_new_id(ValueView id) {
  if (id.is_array() || id.is(Type::regex) || id.is(Type::undefined)) {
    fail(code::invalid_id_field, "The '_id' value cannot be of type {}",
         document::type_name(id.type()));
  }
  fail(code::immutable_field,
       "After applying the update, the (immutable) field '_id' was found to have been altered to "
       "_id: {}",
       document::describe(id));
}

// `content` as the successor of a document with `old_id`, which an upsert's seed may lack.
Document succeed(ValueView old_id, Document content) {
  const ValueView id = content["_id"];
  if (old_id.is_missing()) return content;
  if (!id.is_missing() && !document::equal(id, old_id)) refuse_new_id(id);
  if (content.front().key == "_id") return content;
  DocBuilder builder;
  builder.reserve(content.size() + old_id.bytes().size() + sizeof "._id");
  builder.add("_id", id.is_missing() ? old_id : id);
  add_all_except(builder, content, "_id");
  return builder.finish();
}

class Replacement final : public Update {
 public:
  Replacement(const UpdateSpec& spec, const Filter& filter)
      : filter_(filter),
        content_(spec.update.as_document()),
        keep_empty_timestamps_(spec.keep_empty_timestamps) {}

  Document apply(DocView document) const override {
    for (const Element field : content_) {
      if (!field.key.starts_with('$')) continue;
      fail(code::dollar_prefixed_field_name,
           "The dollar ($) prefixed field '{}' is not allowed in the context of an update's "
           "replacement document. Consider using an aggregation pipeline with $replaceWith.",
           field.key);
    }
    return succeed(document["_id"], content());
  }

  Document upsert() const override { return succeed(update::seed_id(filter_)["_id"], content()); }

 private:
  Document content() const {
    DocBuilder builder;
    builder.reserve(content_.size());
    for (const Element field : content_) {
      if (wants_timestamp(field) && !keep_empty_timestamps_) {
        builder.add(field.key, next_timestamp());
      } else {
        builder.add(field);
      }
    }
    return builder.finish();
  }

  Filter filter_;
  DocView content_;
  bool keep_empty_timestamps_;
};

ContextPtr with_constants(const ContextPtr& context, ValueView constants) {
  if (constants.is_missing()) return context;
  const auto extended = std::make_shared<Context>(*context);
  for (const auto [name, value] : constants.as_document()) set_variable(*extended, name, value);
  return extended;
}

class PipelineUpdate final : public Update {
 public:
  PipelineUpdate(const UpdateSpec& spec, const Filter& filter)
      : filter_(filter),
        pipeline_(spec.update.as_document(),
                  {.context = with_constants(filter.context(), spec.constants),
                   .within = within::update}) {
    if (!spec.array_filters.empty()) {
      fail(code::failed_to_parse, "arrayFilters may not be specified for pipeline-style updates");
    }
  }

  Document apply(DocView document) const override {
    return succeed(document["_id"], pipeline_.transform(Document(document)));
  }
  Document upsert() const override { return apply(update::seed_document(filter_)); }

 private:
  Filter filter_;
  Pipeline pipeline_;
};

}  // namespace

std::shared_ptr<const Update> parse_update(const UpdateSpec& spec, const Filter& filter) {
  if (spec.update.is_array()) return std::make_shared<PipelineUpdate>(spec, filter);
  if (!spec.constants.is_missing()) {
    fail(constants_need_pipeline, "Constant values may only be specified for pipeline updates");
  }
  if (is_replacement(spec.update)) return std::make_shared<Replacement>(spec, filter);
  return std::make_shared<OperatorUpdate>(spec, filter);
}

bool is_replacement(ValueView update) {
  return update.is_object() && !update.as_document().front().key.starts_with('$');
}

}  // namespace shale::query
