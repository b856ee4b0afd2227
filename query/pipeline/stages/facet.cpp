#include "query/field_path.hpp"
#include "query/pipeline/pipeline.hpp"
#include "query/pipeline/stages/arguments.hpp"
#include "query/pipeline/stages/parsers.hpp"
#include "query/pipeline/streams.hpp"
#include "query/spill/spool.hpp"

namespace shale::query {
namespace {

constexpr ErrorCode facet_not_object{40169};
constexpr ErrorCode facet_pipeline_not_array{40170};
constexpr ErrorCode facet_stage_not_object{40171};
constexpr ErrorCode facet_output_too_large{4031700};

constexpr size_t max_output_bytes = size_t{100} * 1024 * 1024;

// Sets its input aside once, and runs one facet after another on it.
struct FacetStage final : Stage {
  struct Facet {
    std::string name;
    Pipeline pipeline;
  };

  StreamPtr open(StreamPtr input, const CollectionsPtr& collections) const override {
    return deferred([stage = self(this), input = std::move(input), collections] {
      return stream_of({stage->run(*input, collections)});
    });
  }

  Dependencies needs(const Dependencies& /*later*/) const override {
    Dependencies result;
    for (const Facet& facet : facets) result.add(facet.pipeline.needs());
    return result;
  }

  void add_accesses(std::vector<Access>& accesses) const override {
    for (const Facet& facet : facets) facet.pipeline.add_accesses({}, accesses);
  }

  Document run(Stream& input, const CollectionsPtr& collections) const {
    Spool spool = Spool::always_spilling(context->spill);
    spool.add_all(input);
    DocBuilder output;
    for (const Facet& facet : facets) {
      output.open(facet.name, Type::array);
      const StreamPtr results = facet.pipeline.open(spool.read(), collections);
      for (size_t i = 0; const std::optional<Document> result = results->next(); ++i) {
        if (output.add(document::IndexKey(i), *result).size() <= max_output_bytes) continue;
        fail(facet_output_too_large, "document constructed by $facet exceeds the limit of {} bytes",
             max_output_bytes);
      }
      output.close();
      context->interrupt->check();
    }
    return output.finish();
  }

  std::vector<Facet> facets;
  ContextPtr context;
};

}  // namespace

StagePtr parse_facet(ValueView spec, const StageContext& where) {
  if (!spec.is_object() || spec.as_document().empty()) {
    fail(facet_not_object, "the $facet specification must be a non-empty object");
  }
  auto stage = std::make_shared<FacetStage>();
  stage->context = where.context;
  // Facets do not nest, so they are not counted against the limit on depth.
  StageContext inside = where;
  inside.within |= within::facet;
  inside.parent = within::facet;
  for (const auto [name, stages] : spec.as_document()) {
    check_field_name(name);
    if (!stages.is_array()) {
      fail(facet_pipeline_not_array, "arguments to $facet must be arrays, {} is type {}", name,
           type_name(stages.type()));
    }
    for (const Element element : stages.as_document()) {
      require_object(element.value, "each stage of a facet", facet_stage_not_object);
    }
    stage->facets.push_back({std::string(name), Pipeline(stages.as_document(), inside)});
  }
  return stage;
}

}  // namespace shale::query
