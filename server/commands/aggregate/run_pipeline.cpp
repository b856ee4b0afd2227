#include "server/commands/aggregate/run_pipeline.hpp"

#include "document/number.hpp"
#include "mapper/mapping/narrowing.hpp"
#include "query/pipeline/plan.hpp"
#include "query/pipeline/streams.hpp"
#include "query/pipeline/view.hpp"
#include "server/commands/aggregate/explain_plan.hpp"
#include "server/commands/aggregate/stored_collections.hpp"
#include "server/names.hpp"
#include "storage/collection.hpp"

namespace shale::server {
namespace {

using query::Pipeline;
using query::Plan;

// MongoDB lets a result exceed the limit on stored documents by this much.
constexpr size_t max_result_bytes = document::max_document_bytes + size_t{16} * 1024;

void check_names(const Pipeline& pipeline) {
  std::vector<query::Access> accesses;
  pipeline.add_accesses({}, accesses);
  for (const auto& [name, action] : accesses) {
    const bool writes =
        action == query::Access::Action::insert || action == query::Access::Action::update;
    if (writes || !name.collection.empty()) make_namespace(name.database, name.collection);
  }
}

Plan make_plan(Request& request, query::Collections& collections, const Namespace& name,
               DocView stages, const PipelineOptions& options) {
  std::optional<storage::Collection> collection;
  if (!name.collection.empty()) collection.emplace(request.op(), name);
  const query::StageContext where{
      request.context(options.collation, collection ? collection->info() : nullptr,
                      options.allow_disk_use),
      name, place_of(request)};
  const Pipeline pipeline(stages, where);
  check_names(pipeline);

  const query::Source source =
      pipeline.takes_views() ? query::Source{name} : resolve_source(collections, where);
  // A source on a view starts from the view's collection.
  const bool moved = pipeline.has_source() && source.collection != name;
  Plan plan(
      source.collection,
      source.stages.followed_by(
          moved ? Pipeline(stages, {where.context, source.collection, where.within}) : pipeline),
      where.context);
  if (plan.selection) plan.selection->hint = options.hint;
  const storage::CollectionInfo* info = collection ? collection->info() : nullptr;
  if (info != nullptr && info->is_mapped()) {
    mapper::narrow_plan(info->options["mapping"].as_document(), plan);
  }
  return plan;
}

}  // namespace

unsigned place_of(const Request& request) {
  unsigned place = 0;
  if (request.op()->transaction) place |= query::within::transaction;
  if (document::is_truthy(request.body()["apiStrict"])) place |= query::within::strict_api;
  return place;
}

void check_result(DocView document) {
  if (document.size() > max_result_bytes) {
    fail(code::bson_object_too_large, "a result of {} bytes exceeds the maximum of {}",
         document.size(), document::max_document_bytes);
  }
  query::check_depth(document);
}

query::StreamPtr open_pipeline(Request& request, const Namespace& name, DocView stages,
                               const PipelineOptions& options) {
  const query::CollectionsPtr collections = collections_of(request);
  const Plan plan = make_plan(request, *collections, name, stages, options);
  query::StreamPtr stream = plan.open(collections);
  if (plan.rest.steps().empty()) return stream;
  if (plan.rest.writes()) {
    stream->next();
    return query::stream_of({});
  }
  return query::generated([stream = std::move(stream)] {
    std::optional<Document> document = stream->next();
    if (document) check_result(*document);
    return document;
  });
}

void explain_pipeline(Request& request, const Namespace& name, DocView stages,
                      const PipelineOptions& options, Verbosity verbosity, DocBuilder& reply) {
  const query::CollectionsPtr collections = collections_of(request);
  explain_plan(request, make_plan(request, *collections, name, stages, options), collections,
               verbosity, reply);
}

}  // namespace shale::server
