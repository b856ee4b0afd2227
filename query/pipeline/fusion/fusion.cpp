#include "query/pipeline/fusion/fusion.hpp"

#include <algorithm>

#include "document/number.hpp"
#include "document/options.hpp"
#include "document/ordered_key.hpp"
#include "query/field_path.hpp"
#include "query/metadata.hpp"
#include "query/pipeline/collections.hpp"
#include "query/pipeline/stage_table.hpp"
#include "query/pipeline/stages/arguments.hpp"
#include "query/pipeline/streams.hpp"
#include "query/pipeline/view.hpp"
#include "query/spill/sorter.hpp"

namespace shale::query {
namespace {

constexpr ErrorCode weight_not_number{13118};
constexpr ErrorCode weight_negative{9460300};
constexpr ErrorCode too_many_weights{9460301};
constexpr ErrorCode weight_without_input{9967500};
constexpr ErrorCode fusion_not_first{10170100};
constexpr ErrorCode fusion_on_time_series{10557301};

bool only_selects(Element stage) {
  if (stage.key == "$geoNear" && stage.value.is_object()) {
    const DocView options = stage.value.as_document();
    return !options.contains("distanceField") && !options.contains("includeLocs");
  }
  constexpr std::string_view selecting[] = {"$match",  "$sort",  "$skip",   "$limit",
                                            "$sample", "$score", "$search", "$vectorSearch"};
  return std::count(std::begin(selecting), std::end(selecting), stage.key) != 0;
}

}  // namespace

void FusionStage::set_inputs(DocView pipelines, DocView weights) {
  if (pipelines.empty()) fail(code::bad_value, "{} needs at least one input pipeline", kind_.name);
  if (!where_.is_first) {
    fail(fusion_not_first, "{} must be the first stage of a pipeline", kind_.name);
  }
  for (const auto [name, stages] : pipelines) inputs_.push_back(parse_input(name, stages));
  std::stable_sort(inputs_.begin(), inputs_.end(),
                   [](const Input& left, const Input& right) { return left.name < right.name; });
  set_weights(weights);
}

FusionStage::Input FusionStage::parse_input(std::string_view name, ValueView stages) const {
  document::require_type(fmt::format("{}.input.pipelines", kind_.name), name, stages, Type::array);
  check_field_name(name);
  if (stages.as_document().empty()) {
    fail(kind_.input_empty, "{} input pipeline '{}' cannot be empty", kind_.name, name);
  }
  // A stage that is not allowed here is reported last, and without reading its specification.
  ArrayBuilder allowed;
  std::string_view refused;
  for (bool is_first = true; const Element stage : stages.as_document()) {
    const DocView spec =
        require_object(stage.value, "each stage of a pipeline", code::type_mismatch);
    const std::string_view stage_name = spec.front().key;
    if (stage_name == "$rankFusion" || stage_name == "$scoreFusion") {
      fail(is_first ? kind_.input_is_fusion : fusion_not_first,
           "an input pipeline of {} cannot have {}", kind_.name, stage_name);
    }
    const bool is_refused = spec.count() == 1 && !only_selects(spec.front());
    if (is_refused && refused.empty()) refused = stage_named(stage_name).name;
    // A first $geoNear ranks, even if it also adds a field.
    if (!is_refused || (is_first && stage_name == "$geoNear")) allowed.add(spec);
    is_first = false;
  }
  Input input{std::string(name),
              Pipeline(allowed.finish().as_document(), where_).keeping_metadata()};
  prepare(input);
  if (refused.empty()) return input;
  fail(kind_.input_changes_documents,
       "an input pipeline of {} may only select and order documents, unlike this {}", kind_.name,
       refused);
}

void FusionStage::set_weights(DocView weights) {
  if (weights.count() > inputs_.size()) {
    fail(too_many_weights, "{} has more weights than input pipelines", kind_.name);
  }
  for (const Element weight : weights) {
    const auto input = std::find_if(inputs_.begin(), inputs_.end(),
                                    [&](const Input& each) { return each.name == weight.key; });
    if (input == inputs_.end()) {
      fail(weight_without_input, "{} has no input pipeline '{}' to weigh", kind_.name, weight.key);
    }
    if (!weight.value.is_number()) {
      fail(weight_not_number, "the weight of '{}' must be a number", weight.key);
    }
    input->weight = document::to_double(weight.value);
    if (!(input->weight >= 0)) {
      fail(weight_negative, "the weight of '{}' must not be negative", weight.key);
    }
  }
}

StreamPtr FusionStage::open(StreamPtr /*input*/, const CollectionsPtr& collections) const {
  const auto description = collections->describe(where_.name);
  if (description && description->options.contains("timeseries")) {
    fail(fusion_on_time_series, "{} is unsupported for timeseries collections", kind_.name);
  }
  return deferred([stage = self(this), collections] {
    Sorter by_id(stage->where_.context);
    std::vector<ScoreRange> ranges;
    for (size_t i = 0; i < stage->inputs_.size(); ++i) {
      ranges.push_back(stage->collect(i, collections, by_id));
    }
    return stage->join(by_id, ranges);
  });
}

unsigned FusionStage::added_metadata() const {
  return meta::score | meta::text_score | (has_details_ ? meta::score_details : 0U);
}

void FusionStage::add_accesses(std::vector<Access>& accesses) const {
  accesses.push_back({where_.name, Access::Action::find});
}

// Adds an entry for each document of one input.
ScoreRange FusionStage::collect(size_t position, const CollectionsPtr& collections,
                                Sorter& by_id) const {
  const Input& input = inputs_[position];
  const Collator* collator = where_.context->collator.get();
  const StreamPtr ranked = run_pipeline(collections, input.pipeline, where_);
  ScoreRange range;
  std::string previous;
  for (int64_t count = 1, rank = 1; const std::optional<Document> found = ranked->next(); ++count) {
    std::string key = input.ties.empty() ? "" : sort_key(*found, input.ties, collator);
    if (key.empty() || key != previous) rank = count;
    previous = std::move(key);
    const ValueView id = (*found)["_id"];
    const ValueView score = (*found)[metadata_key(meta::score)];
    if (score.is_number()) range.add(document::to_double(score));
    by_id.add(document::ordered_key(id.is_missing() ? ValueView(Type::null, {}) : id, collator),
              Document{{"input", static_cast<int64_t>(position)},
                       {"rank", Value::narrowest(rank)},
                       {"score", score},
                       {"details", (*found)[metadata_key(meta::score_details)]},
                       {"document", without_metadata(*found)}});
  }
  return range;
}

// The sort is stable, so equal scores stay in the order of _id.
StreamPtr FusionStage::join(Sorter& by_id, std::span<const ScoreRange> ranges) const {
  Sorter by_score(where_.context);
  std::vector<Document> entries;
  std::string id;
  for (bool more = true; more;) {
    const std::optional<RecordView> record = by_id.next();
    more = record.has_value();
    if (!entries.empty() && (!more || record->key() != id)) {
      add_fused(entries, ranges, by_score);
      entries.clear();
    }
    if (!more) break;
    id = record->key();
    entries.emplace_back(record->document());
  }
  return generated([sorter = std::move(by_score)]() mutable { return sorter.next_document(); });
}

// `entries` are those of one document.
void FusionStage::add_fused(std::span<const Document> entries, std::span<const ScoreRange> ranges,
                            Sorter& by_score) const {
  std::vector<Part> parts(inputs_.size());
  for (const Document& entry : entries) {
    parts[entry["input"].as_int64()] = {entry["rank"], entry["score"], entry["details"]};
  }
  const DocView content = entries[0]["document"].as_document();
  const Fused fused = fuse(content, parts, ranges);
  DocBuilder result;
  result.add_all(content).add(metadata_key(meta::score), fused.score);
  if (has_details_) result.add(metadata_key(meta::score_details), fused.details);
  std::string key;
  document::append_ordered_key(key, Value(fused.score), nullptr, true);
  by_score.add(key, result.finish());
}

}  // namespace shale::query
