#include "query/pipeline/pipeline.hpp"

#include <utility>

#include "document/number.hpp"
#include "document/validate.hpp"
#include "query/metadata.hpp"
#include "query/pipeline/metadata_steps.hpp"
#include "query/pipeline/rewrite.hpp"
#include "query/pipeline/search/search_meta_variable.hpp"
#include "query/pipeline/stage_table.hpp"
#include "query/pipeline/streams.hpp"
#include "query/pipeline/unwind_hoisting.hpp"

namespace shale::query {
namespace {

using Position = StageRow::Position;

constexpr ErrorCode stage_needs_one_field{40323};
constexpr ErrorCode not_allowed_in_union_with{31441};
constexpr ErrorCode not_allowed_in_facet{40600};
constexpr ErrorCode stage_must_be_last{40601};
constexpr ErrorCode stage_must_be_first{40602};
constexpr ErrorCode not_allowed_in_lookup{51047};
constexpr ErrorCode pipeline_too_long{7749501};

constexpr size_t max_stages = 1000;
// Each stage may nest a document some hundred levels deeper, and comparing recurses. So in a long
// pipeline depth is checked on the way, and not only at the end.
constexpr size_t stages_between_depth_checks = 12;

struct Refusal {
  unsigned place;
  ErrorCode code;
  std::string_view words;
};

constexpr Refusal refusals[] = {
    {within::strict_api, code::api_strict_error, "with 'apiStrict: true' in API Version 1"},
    {within::view, code::option_not_supported_on_view, "in a view definition"},
    {within::update, code::invalid_options, "within an update"},
    {within::facet, not_allowed_in_facet, "within a $facet stage"},
    {within::lookup, not_allowed_in_lookup, "within a $lookup's sub-pipeline"},
    {within::union_with, not_allowed_in_union_with, "within a $unionWith's sub-pipeline"},
    {within::transaction, code::operation_not_supported_in_transaction, "in a transaction"},
    {within::change_stream, code::illegal_operation, "in a $changeStream pipeline"},
};

void check_place(const StageRow& row, unsigned places) {
  for (const Refusal& refusal : refusals) {
    if ((row.refused & places & refusal.place) == 0) continue;
    fail(refusal.code, "{} is not allowed to be used {}", row.name, refusal.words);
  }
}

void check_order(const StageRow& earlier, const StageRow& later) {
  if (earlier.position == Position::last) {
    fail(stage_must_be_last, "{} can only be the final stage in the pipeline", earlier.name);
  }
  if (later.position == Position::source) {
    fail(stage_must_be_first, "{} is only valid as the first stage in a pipeline", later.name);
  }
}

// `first` is null for an empty pipeline.
void check_target(const StageRow* first, const StageContext& where) {
  if (where.parent == within::facet || (where.within & within::update) != 0) return;
  const auto target = first != nullptr ? first->target : StageRow::Target::collection;
  const std::string_view name = first != nullptr ? first->name : "an empty pipeline";
  if (target == StageRow::Target::collection && where.name.collection.empty()) {
    fail(code::invalid_namespace, "{{aggregate: 1}} is not valid for {}; a collection is required.",
         name);
  }
  if (target == StageRow::Target::database && !where.name.collection.empty()) {
    fail(code::invalid_namespace, "{} must be run with {{aggregate: 1}}, not on a collection",
         name);
  }
}

const StageRow& row_of(ValueView spec) {
  if (!spec.is_object()) {
    fail(code::type_mismatch, "Each element of the 'pipeline' array must be an object");
  }
  if (spec.as_document().count() != 1) {
    fail(stage_needs_one_field,
         "A pipeline stage specification object must contain exactly one field.");
  }
  return stage_named(spec.as_document().front().key);
}

bool is_stage_without_effect(Element stage) {
  static const Document root_again{{"newRoot", "$$ROOT"}};
  if (stage.key == "$skip") return document::exact_int64(stage.value) == 0;
  if (stage.key == "$replaceWith") return stage.value.identical(root_again["newRoot"]);
  if (stage.key == "$replaceRoot") return stage.value.identical(root_again.as_value());
  return (stage.key == "$match" || stage.key == "$addFields" || stage.key == "$set") &&
         stage.value.is_object() && stage.value.as_document().empty();
}

// Query builders write stages without effect. MongoDB merges a run of $skip into one stage, and
// then drops a single such stage, before it checks that $geoNear is first.
size_t count_dropped_before_geo_near(DocView stages) {
  size_t count = 0;
  bool are_all_skips = true;
  for (const Element element : stages) {
    if (!element.value.is_object() || element.value.as_document().empty()) break;
    const Element stage = element.value.as_document().front();
    if (stage.key == "$geoNear") return count == 1 || are_all_skips ? count : 0;
    if (!is_stage_without_effect(stage)) break;
    are_all_skips = are_all_skips && stage.key == "$skip";
    ++count;
  }
  return 0;
}

Step parsed_step(Document spec, const StageRow& row, ValueView argument,
                 const StageContext& where) {
  StagePtr stage = row.parse(argument, where);
  const unsigned metadata = where.context->metadata;
  if (metadata != 0) stage = preserving_metadata(std::move(stage));
  return {std::move(spec), &row, std::move(stage), metadata, where.context};
}

void parse_into(std::vector<Step>& steps, const StageRow& row, DocView spec,
                const StageContext& where) {
  if (row.parse != nullptr) {
    steps.push_back(parsed_step(Document(spec), row, spec.front().value, where));
  } else if (row.expand != nullptr) {
    for (const Document& part : row.expand(spec.front().value, where)) {
      const StageRow& part_row = stage_named(part.front().key);
      parse_into(steps, part_row, part, where);
      check_place(part_row, where.within & within::change_stream);
    }
  }
}

}  // namespace

Pipeline::Pipeline(DocView stages, const StageContext& where) {
  if (stages.count() > max_stages) {
    fail(pipeline_too_long, "Pipeline length must be no longer than {} stages", max_stages);
  }
  StageContext here = where;
  if ((where.within & within::update) != 0) {
    // MongoDB does not optimize an update's pipeline, so it never evaluates a constant early.
    const auto deferring = std::make_shared<Context>(*where.context);
    deferring->defers_errors = true;
    here.context = deferring;
  }
  const StageRow* previous = nullptr;
  size_t to_drop = count_dropped_before_geo_near(stages);
  for (const Element element : stages) {
    const StageRow& row = row_of(element.value);
    here.is_first = previous == nullptr;
    if (to_drop > 0) {
      --to_drop;
      continue;
    }
    // The Stable API refuses a stage before its specification is read.
    check_place(row, here.within & within::strict_api);
    parse_into(steps_, row, element.value.as_document(), here);
    check_place(row, here.parent);
    check_place(row, here.within);
    if (previous != nullptr) check_order(*previous, row);
    if (row.parse == nullptr && row.expand == nullptr) {
      fail(code::command_not_supported, "Shale does not support the {} stage", row.name);
    }
    if (row.name == "$changeStream") here.within |= within::change_stream;
    if (row.name == "$search") here.context = awaiting_search_meta(here.context);
    const unsigned added = steps_.empty() ? 0 : steps_.back().stage->added_metadata();
    here.context = offering(here.context, here.context->metadata | added);
    previous = &row;
  }
  check_target(stages.empty() ? nullptr : &row_of(stages.front().value), where);
  rewrite(steps_);
  if (here.context->metadata != 0) {
    steps_.insert(steps_.end() - (writes() ? 1 : 0), strip_metadata_step());
  }
}

bool Pipeline::has_source() const {
  return !steps_.empty() && steps_.front().row->position == Position::source;
}

bool Pipeline::writes() const {
  return !steps_.empty() &&
         (steps_.back().row->name == "$out" || steps_.back().row->name == "$merge");
}

Dependencies Pipeline::needs(Dependencies later) const {
  for (auto step = steps_.rbegin(); step != steps_.rend(); ++step)
    later = step->stage->needs(later);
  return later;
}

Pipeline Pipeline::narrowed(Dependencies later) const {
  std::vector<Step> steps = steps_;
  for (auto step = steps.rbegin(); step != steps.rend(); ++step) {
    step->stage = step->stage->narrowed(later);
    later = step->stage->needs(later);
  }
  return Pipeline(std::move(steps));
}

void Pipeline::add_accesses(const Namespace& name, std::vector<Access>& accesses) const {
  if (!has_source() && !name.collection.empty()) accesses.push_back({name, Access::Action::find});
  for (const Step& step : steps_) step.stage->add_accesses(accesses);
}

Pipeline Pipeline::followed_by(const Pipeline& more) const {
  if (steps_.empty()) return more;
  if (more.steps_.empty()) return *this;
  check_order(*steps_.back().row, *more.steps_.front().row);
  std::vector<Step> steps = steps_;
  steps.insert(steps.end(), more.steps_.begin(), more.steps_.end());
  rewrite(steps);
  return Pipeline(std::move(steps));
}

Pipeline Pipeline::keeping_metadata() const {
  std::vector<Step> steps = steps_;
  std::erase_if(steps, [](const Step& step) { return step.spec.empty(); });
  return Pipeline(std::move(steps));
}

Pipeline Pipeline::slice(size_t from, size_t to) const {
  return Pipeline(std::vector<Step>(steps_.data() + from, steps_.data() + to));
}

StreamPtr Pipeline::open(StreamPtr input, const CollectionsPtr& collections) const {
  if (StreamPtr output = open_with_search_meta(*this, collections)) return output;
  const std::vector<Step> hoisted = hoist_out_of_unwinds(steps_);
  for (size_t done = 0; const Step& step : hoisted.empty() ? steps_ : hoisted) {
    input = step.stage->open(std::move(input), collections);
    if (++done % stages_between_depth_checks != 0) continue;
    input = generated([unchecked = std::move(input)] {
      std::optional<Document> document = unchecked->next();
      if (document) check_depth(*document);
      return document;
    });
  }
  return input;
}

Document Pipeline::transform(Document document) const {
  for (size_t done = 0; const Step& step : steps_) {
    document = step.as<TransformStage>()->transform(document);
    if (++done % stages_between_depth_checks == 0) check_depth(document);
  }
  return document;
}

void check_depth(DocView document) {
  // Each level takes at least a type, an empty key, a length and a terminator.
  constexpr size_t bytes_of_deepest = size_t{7} * document::max_depth;
  if (document.size() > bytes_of_deepest) document::validate(document.bytes());
}

Step parse_step(Document spec, const StageContext& where) {
  std::vector<Step> parts;
  for (const auto [name, value] : spec) {
    parts.push_back(parsed_step(spec, stage_named(name), value, where));
  }
  if (parts.size() > 1) rewrite(parts);
  return {std::move(spec), parts.front().row, parts.front().stage, parts.front().metadata,
          where.context};
}

Step match_step(DocView filter, const ContextPtr& context) {
  return parse_step(DocBuilder().add("$match", filter).finish(), {context});
}

}  // namespace shale::query
