// $rankFusion: runs several rankings of one collection, and orders their documents by the sum of
// weight / (60 + rank).

#include <algorithm>

#include "document/number.hpp"
#include "document/options.hpp"
#include "document/ordered_key.hpp"
#include "query/field_path.hpp"
#include "query/metadata.hpp"
#include "query/pipeline/collections.hpp"
#include "query/pipeline/stages/arguments.hpp"
#include "query/pipeline/stages/parsers.hpp"
#include "query/pipeline/stages/selecting.hpp"
#include "query/pipeline/streams.hpp"
#include "query/pipeline/view.hpp"
#include "query/spill/sorter.hpp"

namespace shale::query {
namespace {

constexpr ErrorCode weight_not_number{13118};
constexpr ErrorCode input_not_ranked{9191100};
constexpr ErrorCode input_changes_documents{9191103};
constexpr ErrorCode weight_negative{9460300};
constexpr ErrorCode too_many_weights{9460301};
constexpr ErrorCode input_empty{9834300};
constexpr ErrorCode weight_without_input{9967500};
constexpr ErrorCode fusion_not_first{10170100};
constexpr ErrorCode fusion_in_fusion{10473002};
constexpr ErrorCode fusion_on_time_series{10557301};

constexpr double rank_offset = 60;

constexpr document::Option fusion_options[] = {
    {.name = "input", .types = Type::object, .required = true},
    {"combination", Type::object},
    {"scoreDetails", Type::boolean},
};
constexpr document::Option fusion_input_options[] = {
    {.name = "pipelines", .types = Type::object, .required = true}};
constexpr document::Option combination_options[] = {
    {.name = "weights", .types = Type::object, .required = true}};

struct Ranking {
  std::string name;
  Pipeline pipeline;
  // Documents that are equal in this order share a rank. Empty if none do.
  SortOrder ties;
  double weight = 1;
};

struct RankFusionStage final : Stage {
  StreamPtr open(StreamPtr /*input*/, const CollectionsPtr& collections) const override {
    const auto description = collections->describe(where.name);
    if (description && description->options.contains("timeseries")) {
      fail(fusion_on_time_series, "$rankFusion is unsupported for timeseries collections");
    }
    return deferred([stage = self(this), collections] {
      Sorter by_id(stage->where.context);
      for (size_t i = 0; i < stage->rankings.size(); ++i) stage->rank(i, collections, by_id);
      return stage->fuse(by_id);
    });
  }

  unsigned added_metadata() const override {
    return meta::score | meta::text_score | (has_details ? meta::score_details : 0U);
  }
  bool takes_views() const override { return true; }
  void add_accesses(std::vector<Access>& accesses) const override {
    accesses.push_back({where.name, Access::Action::find});
  }

  // Adds an entry for each document of one ranking.
  void rank(size_t position, const CollectionsPtr& collections, Sorter& by_id) const {
    const Ranking& ranking = rankings[position];
    const Collator* collator = where.context->collator.get();
    const StreamPtr ranked = run_pipeline(collections, ranking.pipeline, where);
    std::string previous;
    for (int64_t count = 1, rank = 1; const std::optional<Document> found = ranked->next();
         ++count) {
      std::string key = ranking.ties.empty() ? "" : sort_key(*found, ranking.ties, collator);
      if (key.empty() || key != previous) rank = count;
      previous = std::move(key);
      by_id.add(document::ordered_key(or_null((*found)["_id"]), collator),
                Document{{"ranking", static_cast<int64_t>(position)},
                         {"rank", Value::narrowest(rank)},
                         {"value", (*found)[metadata_key(meta::score)]},
                         {"document", without_metadata(*found)}});
    }
  }

  // The sort is stable, so equal scores stay in the order of _id.
  StreamPtr fuse(Sorter& by_id) const {
    Sorter by_score(where.context);
    std::vector<Document> entries;
    std::string id;
    for (bool more = true; more;) {
      const std::optional<RecordView> record = by_id.next();
      more = record.has_value();
      if (!entries.empty() && (!more || record->key() != id)) {
        add_fused(entries, by_score);
        entries.clear();
      }
      if (!more) break;
      id = record->key();
      entries.emplace_back(record->document());
    }
    return generated([sorter = std::move(by_score)]() mutable { return sorter.next_document(); });
  }

  // `entries` are those of one document.
  void add_fused(const std::vector<Document>& entries, Sorter& by_score) const {
    double score = 0;
    for (const Document& entry : entries) {
      score += rankings[entry["ranking"].as_int64()].weight *
               (1 / (rank_offset + document::to_double(entry["rank"])));
    }
    DocBuilder fused;
    fused.add_all(entries[0]["document"].as_document()).add(metadata_key(meta::score), score);
    if (has_details) fused.add(metadata_key(meta::score_details), details_of(entries, score));
    std::string key;
    document::append_ordered_key(key, Value(score), nullptr, true);
    by_score.add(key, fused.finish());
  }

  Document details_of(const std::vector<Document>& entries, double score) const {
    std::vector<Document> parts;
    for (const Ranking& ranking : rankings) {
      parts.push_back({{"inputPipelineName", ranking.name}, {"rank", "NA"}});
    }
    for (const Document& entry : entries) {
      const auto position = static_cast<size_t>(entry["ranking"].as_int64());
      parts[position] = {{"inputPipelineName", rankings[position].name},
                         {"rank", entry["rank"]},
                         {"weight", rankings[position].weight},
                         {"value", entry["value"]},
                         {"details", Value::array({})}};
    }
    return {{"value", score},
            {"description",
             "value output by reciprocal rank fusion algorithm, computed as sum of (weight * (1 / "
             "(60 + rank))) across input pipelines from which this document is output, from:"},
            {"details", document::to_array(parts)}};
  }

  static Value or_null(ValueView value) { return value.is_missing() ? Value::null() : value; }

  StageContext where;
  std::vector<Ranking> rankings;  // by name
  bool has_details = false;
};

bool only_selects(Element stage) {
  if (stage.key == "$geoNear" && stage.value.is_object()) {
    const DocView options = stage.value.as_document();
    return !options.contains("distanceField") && !options.contains("includeLocs");
  }
  constexpr std::string_view selecting[] = {"$match",  "$sort",   "$skip",        "$limit",
                                            "$sample", "$search", "$vectorSearch"};
  return std::count(std::begin(selecting), std::end(selecting), stage.key) != 0;
}

Ranking parse_ranking(std::string_view name, ValueView stages, const StageContext& where) {
  document::require_type("$rankFusion.input.pipelines", name, stages, Type::array);
  check_field_name(name);
  if (stages.as_document().empty()) {
    fail(input_empty, "$rankFusion input pipeline '{}' cannot be empty", name);
  }
  for (const Element stage : stages.as_document()) {
    const Element first =
        require_object(stage.value, "each stage of a pipeline", code::type_mismatch).front();
    if (first.key == "$rankFusion" || first.key == "$scoreFusion") {
      fail(fusion_in_fusion, "an input pipeline of $rankFusion cannot have {}", first.key);
    }
  }
  Ranking ranking{std::string(name), Pipeline(stages.as_document(), where).keeping_metadata()};
  bool is_ranked = false;
  for (const Step& step : ranking.pipeline.steps()) {
    if (const auto* sort = step.as<SortStage>()) ranking.ties = sort->order;
    if (step.row->name == "$sample") ranking.ties.clear();
    if (step.row->name == "$geoNear") {
      ranking.ties = {{Path(metadata_key(meta::geo_near_distance))}};
    }
    is_ranked |= step.row->name == "$sort" || step.row->name == "$geoNear";
  }
  if (!is_ranked) {
    fail(input_not_ranked, "$rankFusion input pipeline '{}' needs a $sort or a $geoNear", name);
  }
  for (const Element stage : stages.as_document()) {
    const Element first = stage.value.as_document().front();
    if (only_selects(first)) continue;
    fail(input_changes_documents,
         "an input pipeline of $rankFusion may only select and order documents, unlike this {}",
         first.key);
  }
  return ranking;
}

void set_weights(std::vector<Ranking>& rankings, DocView weights) {
  if (weights.count() > rankings.size()) {
    fail(too_many_weights, "$rankFusion has more weights than input pipelines");
  }
  for (const Element weight : weights) {
    const auto ranking = std::find_if(rankings.begin(), rankings.end(),
                                      [&](const Ranking& each) { return each.name == weight.key; });
    if (ranking == rankings.end()) {
      fail(weight_without_input, "$rankFusion has no input pipeline '{}' to weigh", weight.key);
    }
    if (!weight.value.is_number()) {
      fail(weight_not_number, "the weight of '{}' must be a number", weight.key);
    }
    ranking->weight = document::to_double(weight.value);
    if (!(ranking->weight >= 0)) {
      fail(weight_negative, "the weight of '{}' must not be negative", weight.key);
    }
  }
}

}  // namespace

StagePtr parse_rank_fusion(ValueView spec, const StageContext& where) {
  const document::Options options(
      "$rankFusion", require_object(spec, "the $rankFusion specification", code::failed_to_parse),
      fusion_options);
  const DocView inputs =
      document::Options("$rankFusion.input", options.document("input"), fusion_input_options)
          .document("pipelines");
  if (inputs.empty()) fail(code::bad_value, "$rankFusion needs at least one input pipeline");
  if (!where.is_first) fail(fusion_not_first, "$rankFusion must be the first stage of a pipeline");

  auto stage = std::make_shared<RankFusionStage>();
  stage->where = where;
  stage->has_details = options.flag("scoreDetails");
  for (const auto [name, stages] : inputs) {
    stage->rankings.push_back(parse_ranking(name, stages, where));
  }
  std::stable_sort(
      stage->rankings.begin(), stage->rankings.end(),
      [](const Ranking& left, const Ranking& right) { return left.name < right.name; });
  if (options.has("combination")) {
    set_weights(stage->rankings,
                document::Options("$rankFusion.combination", options.document("combination"),
                                  combination_options)
                    .document("weights"));
  }
  return stage;
}

}  // namespace shale::query
