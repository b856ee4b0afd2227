// $score: gives each document a score for $meta and $scoreFusion, and leaves their order alone.

#include "document/fields.hpp"
#include "document/number.hpp"
#include "document/options.hpp"
#include "query/expression/expression.hpp"
#include "query/metadata.hpp"
#include "query/pipeline/fusion/scores.hpp"
#include "query/pipeline/stages/arguments.hpp"
#include "query/pipeline/stages/parsers.hpp"
#include "query/pipeline/streams.hpp"
#include "query/spill/spool.hpp"

namespace shale::query {
namespace {

constexpr document::Option score_options[] = {
    {.name = "score", .required = true},
    {"normalization", Type::string},
    {"weight", TypeSet::numbers()},
    {"scoreDetails", Type::boolean},
};

// The document with `value` in place of its metadata of that kind.
Document replacing_metadata(DocView document, unsigned kind, const Value& value) {
  const std::string key = metadata_key(kind);
  DocBuilder result;
  add_all_except(result, document, key);
  return result.add(key, value).finish();
}

class ScoreStage final : public Stage {
 public:
  ScoreStage(const document::Options& options, ContextPtr context)
      : context_(std::move(context)),
        expression_(parse_expression(options["score"], context_)),
        description_(describe_score_expression(options["score"])),
        normalization_(options.has("normalization") ? options.string("normalization") : "none"),
        weight_(options.has("weight") ? document::to_double(options["weight"]) : 1),
        has_details_(options.flag("scoreDetails")) {
    if (!(weight_ >= 0 && weight_ <= 1)) {
      fail(code::bad_value, "the weight of $score must be between 0 and 1");
    }
  }

  StreamPtr open(StreamPtr input, const CollectionsPtr& /*collections*/) const override {
    StreamPtr raw = generated([stage = self(this), input = std::move(input)] {
      std::optional<Document> document = input->next();
      if (!document) return document;
      const double score = require_score(stage->expression_.evaluate(*document));
      return std::optional(replacing_metadata(*document, meta::score, score));
    });
    if (!normalization_.needs_range()) return weighed(std::move(raw), {});
    return deferred([stage = self(this), raw = std::move(raw)] {
      Spool spool(stage->context_->spill);
      ScoreRange range;
      while (const std::optional<Document> document = raw->next()) {
        range.add(raw_score(*document));
        spool.add(*document);
      }
      return stage->weighed(spool.read(), range);
    });
  }

  Dependencies needs(const Dependencies& later) const override {
    Dependencies result = later;
    expression_.add_dependencies(result);
    return result;
  }
  unsigned added_metadata() const override {
    return meta::score | (has_details_ ? meta::score_details : 0U);
  }

 private:
  static double raw_score(DocView document) {
    return document[metadata_key(meta::score)].as_double();
  }

  StreamPtr weighed(StreamPtr raw, ScoreRange range) const {
    return generated([stage = self(this), raw = std::move(raw), range] {
      std::optional<Document> document = raw->next();
      if (document) document = stage->weigh(*document, range);
      return document;
    });
  }

  Document weigh(DocView document, const ScoreRange& range) const {
    const double raw = raw_score(document);
    const double score = normalization_.apply(raw, range) * weight_;
    Document result = replacing_metadata(document, meta::score, score);
    if (!has_details_) return result;
    const Document details{{"value", score},
                           {"description",
                            "the score calculated from multiplying a weight in the range [0,1] "
                            "with either a normalized or nonnormalized value:"},
                           {"rawScore", raw},
                           {"normalization", normalization_.name()},
                           {"weight", weight_},
                           {"expression", description_},
                           {"details", Value::array({})}};
    return replacing_metadata(result, meta::score_details, details);
  }

  ContextPtr context_;
  Expression expression_;
  std::string description_;
  Normalization normalization_;
  double weight_;
  bool has_details_;
};

}  // namespace

StagePtr parse_score(ValueView spec, const StageContext& where) {
  const DocView fields = require_object(spec, "the $score specification", code::failed_to_parse);
  return std::make_shared<ScoreStage>(document::Options("$score", fields, score_options),
                                      where.context);
}

}  // namespace shale::query
