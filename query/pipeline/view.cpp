#include "query/pipeline/view.hpp"

#include <algorithm>
#include <map>

#include "query/collation.hpp"
#include "query/expression/variables.hpp"
#include "query/pipeline/collections.hpp"
#include "query/pipeline/plan.hpp"

namespace shale::query {
namespace {

constexpr size_t max_view_depth = 20;
constexpr size_t max_view_pipeline_bytes = 16'000'000;

Namespace view_on(const Namespace& view, DocView options) {
  return {view.database, std::string(options["viewOn"].as_string())};
}

DocView view_stages(DocView options) {
  const ValueView stages = options["pipeline"];
  return stages.is_array() ? stages.as_document() : DocView();
}

[[noreturn]] void fail_too_deep() {
  fail(code::view_depth_limit_exceeded,
       "View depth too deep or view cycle detected. Maximum depth is {}", max_view_depth);
}

// The views of a database as they would be with one of them defined anew.
class ViewGraph {
 public:
  ViewGraph(Collections& collections, const Namespace& name, DocView options) : changed_(name) {
    for (const auto& [other, description] : collections.views(name.database)) {
      if (other != name) add(other, description.options, description.collator);
    }
    const ValueView collation = options["collation"];
    const bool collated = collation.is_object() && !collation.as_document().empty();
    add(name, options, collated ? make_collator(collation.as_document()) : nullptr);
  }

  void check() {
    // The changed view first, so that a cycle through it is reported as one.
    measure(changed_);
    for (const auto& [name, view] : views_) measure(name);
  }

 private:
  // Of the longest chain of views that starts at one.
  struct Extent {
    size_t depth = 0;
    size_t bytes = 0;
  };
  struct View {
    std::shared_ptr<const Collator> collator;
    size_t bytes = 0;
    std::vector<Access> reads;
    bool visiting = false;
    std::optional<Extent> extent;
  };

  void add(const Namespace& name, DocView options, std::shared_ptr<const Collator> collator) {
    auto context = std::make_shared<Context>(Context{.collator = collator});
    define_variables(*context, {});
    set_variable(*context, "CLUSTER_TIME", {});  // whether there is one shows when the view is read
    const Namespace on = view_on(name, options);
    View view{std::move(collator), 0, {{on, Access::Action::find}}};
    for (const Element stage : view_stages(options)) view.bytes += stage.value.bytes().size();
    Pipeline(view_stages(options), {context, on, within::view}).add_accesses(on, view.reads);
    views_.emplace(name, std::move(view));
  }

  Extent measure(const Namespace& name) {
    View& view = views_.at(name);
    if (view.extent) return *view.extent;
    if (view.visiting)
      fail(code::graph_contains_cycle, "View cycle detected at {}", name.full_name());
    view.visiting = true;
    Extent extent;
    for (const Access& read : view.reads) {
      if (!views_.contains(read.name)) continue;
      const Extent below = measure(read.name);
      extent = {std::max(extent.depth, below.depth), std::max(extent.bytes, below.bytes)};
      if (!document::same_collation(view.collator.get(), views_.at(read.name).collator.get())) {
        fail(code::option_not_supported_on_view,
             "View {} has a collation that does not match the collation of view {}",
             name.full_name(), read.name.full_name());
      }
    }
    extent = {extent.depth + 1, extent.bytes + view.bytes};
    if (extent.depth > max_view_depth) fail_too_deep();
    if (extent.bytes > max_view_pipeline_bytes) {
      fail(code::view_pipeline_max_size_exceeded,
           "View pipeline exceeds maximum size; maximum size is {}", max_view_pipeline_bytes);
    }
    view.extent = extent;
    return extent;
  }

  Namespace changed_;
  std::map<Namespace, View> views_;
};

}  // namespace

Source resolve_source(Collections& collections, const StageContext& where) {
  Source source{where.name};
  for (size_t depth = 0; !source.collection.collection.empty(); ++depth) {
    const std::optional<Collections::Description> found = collections.describe(source.collection);
    if (!found || !found->is_view()) break;
    // Here the collection at the end counts too, so the deepest view that can be made cannot be
    // read.
    if (depth + 1 == max_view_depth) fail_too_deep();
    if (!document::same_collation(found->collator.get(), where.context->collator.get())) {
      fail(code::option_not_supported_on_view, "Cannot override a view's default collation");
    }
    source.collection = view_on(source.collection, found->options);
    const StageContext inside{where.context, source.collection, where.within & within::transaction,
                              where.depth};
    source.stages = Pipeline(view_stages(found->options), inside).followed_by(source.stages);
  }
  return source;
}

StreamPtr run_pipeline(const CollectionsPtr& collections, const Pipeline& pipeline,
                       const StageContext& where, const Dependencies& later) {
  const Source source =
      pipeline.takes_views() ? Source{where.name} : resolve_source(*collections, where);
  return Plan(source.collection, source.stages.followed_by(pipeline), where.context, later)
      .open(collections);
}

void check_view(Collections& collections, const Namespace& name, DocView options) {
  ViewGraph(collections, name, options).check();
}

}  // namespace shale::query
