#include "translator/pipeline/aggregation.hpp"

#include <algorithm>

#include "query/pipeline/stages/reshaping.hpp"
#include "query/pipeline/stages/unwind.hpp"
#include "translator/filter.hpp"
#include "translator/pipeline/group_stage.hpp"
#include "translator/pipeline/grouping.hpp"
#include "translator/pipeline/values/comparison.hpp"

namespace shale::translator {
namespace {

using query::Path;
using query::Step;
using Keep = StoredRows::Keep;

// Past these, planning costs more than it saves. PostgreSQL itself takes 65,535 parameters.
constexpr size_t max_steps = 50;
constexpr size_t max_parameters = 10'000;
constexpr int64_t longest_shortlist = 10'000;

template <typename Stage>
bool has_stage(std::span<const Step> steps) {
  return std::any_of(steps.begin(), steps.end(),
                     [](const Step& step) { return step.as<Stage>() != nullptr; });
}

// The steps up to the first $limit, if they sort and do not group. Otherwise none.
std::span<const Step> top_steps(std::span<const Step> steps) {
  size_t count = 0;
  while (count < steps.size() && steps[count].as<query::LimitStage>() == nullptr) ++count;
  if (count >= std::min(steps.size(), max_steps)) return {};
  steps = steps.first(count + 1);
  const bool qualifies = has_stage<query::SortStage>(steps) && !has_stage<query::GroupStage>(steps);
  return qualifies ? steps : std::span<const Step>();
}

// Builds a statement stage by stage. Each function returns whether SQL can do exactly what its
// stage does. After one that cannot, the builder is of no use.
class Builder {
 public:
  Builder(const Layout& layout, const query::Selection& selection)
      : layout_(layout),
        selection_(selection),
        rows_(layout, is_collated()),
        scope_{Place::document(layout), rows_, is_collated()},
        select_(std::make_unique<Select>(rows_)) {}

  bool add_selection() {
    const Predicate filter =
        translate_filter(layout_, layout_.root(), without_expression(selection_.filter).root(),
                         selection_.context->collator.get());
    if (!filter.is_exact()) return false;
    rows_.select_documents(filter);
    if (!restrict(scope_.passes_expression(selection_.filter)) || !sort(selection_.sort))
      return false;
    select_->slice() = {selection_.skip, selection_.limit};
    return true;
  }

  // Returns how many it has taken.
  size_t add(std::span<const Step> steps) {
    size_t taken = 0;
    while (taken < steps.size() && add(steps[taken])) ++taken;
    return taken;
  }

  bool add_distinct(const Path& path) {
    std::optional<Place> place = Place::document(layout_);
    for (size_t depth = 0; place && depth < path.size(); ++depth) {
      if (depth > 0 && query::array_position(path[depth])) return false;
      place = place->field(path[depth]);
      const Keep keep = depth + 1 < path.size() ? Keep::fields : Keep::values_and_nulls;
      if (place) place = rows_.unwind(*place, keep);
    }
    const std::optional<Scalar> value = place ? Binding(*place).read(rows_) : std::nullopt;
    if (!value) return false;
    start_groups();
    fields_ = {{.name = "_id", .value = group_key(*select_, *value, false)}};
    return true;
  }

  // Projections after the last $group have served the stages that follow them, but the rows are the
  // groups as they were. Memory repeats the projections on the few that are returned.
  std::optional<Aggregation> finish_groups(std::span<const Step> remaining) {
    // A $limit or a $first in memory then sees the groups as it would without SQL.
    if (!remaining.empty()) select_->sort({}, true);
    projections_.insert(projections_.end(), remaining.begin(), remaining.end());
    return complete(
        {.fields = select_outputs(fields_, *select_), .rest = query::Pipeline(projections_)});
  }

  // Memory skips again, so the shortlist holds what is skipped too.
  std::optional<Aggregation> finish_shortlist(const query::Pipeline& steps) {
    const std::optional<int64_t> length = select_->slice().end();
    // Memory could not put mapped keys in their natural order.
    if (length > longest_shortlist || rows_.is_mapped()) return std::nullopt;
    select_->slice() = {0, length};
    select_->add_column(rows_.document_key());
    return complete({.is_shortlist = true, .rest = steps});
  }

 private:
  std::optional<Aggregation> complete(Aggregation result) {
    result.statement = select_->to_sql(true);
    if (select_->has_too_many_columns() || result.statement.parameters().size() > max_parameters) {
      return std::nullopt;
    }
    result.nodes = rows_.tables();
    result.depends_on_did_order = rows_.has_given_natural_order();
    return result;
  }

  bool is_collated() const { return selection_.context->collator != nullptr; }
  std::optional<Scalar> read(const Path& path) { return scope_.document.at(path).read(rows_); }

  bool add(const Step& step) {
    if (const auto* stage = step.as<query::MatchStage>()) return match(stage->filter);
    if (const auto* stage = step.as<query::UnwindStage>()) return unwind(stage->unwinding);
    if (const auto* stage = step.as<query::SortStage>()) return sort(stage->order);
    if (const auto* stage = step.as<query::GroupStage>()) return group(*stage);
    if (const auto* stage = step.as<query::ProjectionStage>()) {
      projections_.push_back(step);
      return replace_document(scope_.project(stage->projection));
    }
    return select_->slice().absorb(*step.stage);
  }

  bool replace_document(std::optional<Binding> document) {
    if (document) scope_.document = std::move(*document);
    return document.has_value();
  }

  bool restrict(const Predicate& condition) {
    if (select_->is_sliced() || !condition.is_exact()) return false;
    select_->restrict(condition);
    return true;
  }

  bool match(const query::Filter& filter) {
    const auto reader = [&](const Path& path) { return read(path); };
    return restrict(match_scalars(without_expression(filter).root(), reader) &&
                    scope_.passes_expression(filter));
  }

  bool unwind(const query::Unwinding& unwinding) {
    const Binding array = scope_.document.at(unwinding.path);
    if (select_->is_sliced() || array.place() == nullptr) return false;
    const std::optional<Place> element =
        rows_.unwind(*array.place(), unwinding.preserve_empty ? Keep::everything : Keep::values);
    if (!element) return false;
    Binding& document = scope_.document;
    document.set(unwinding.path, *element, document);
    if (unwinding.index_path.empty()) return true;
    const std::optional<Scalar> index = rows_.array_index(*element);
    if (index) document.set(unwinding.index_path, *index, document);
    return index.has_value();
  }

  bool sort(const query::SortOrder& order) {
    if (select_->is_sliced()) return false;
    Sql terms;
    bool has_group_key = false;
    for (const auto& [path, descending] : order) {
      const std::optional<Scalar> value = read(path);
      if (!value) return false;
      if (const Sql more = sort_terms(*value, descending); !more.empty()) terms.add(more);
      has_group_key |= select_->is_grouped() && projections_.empty() && path == Path("_id");
    }
    select_->sort(terms, !has_group_key);
    return true;
  }

  void start_groups() {
    select_ = std::make_unique<Select>(std::move(select_));
    projections_.clear();
  }

  bool group(const query::GroupStage& stage) {
    start_groups();
    auto fields = translate_group(stage, scope_, *select_);
    if (!fields) return false;
    fields_ = std::move(*fields);
    return replace_document(object_of(fields_));
  }

  Binding object_of(const std::vector<GroupField>& fields) const {
    Binding object = Binding::empty_object();
    for (const GroupField& field : fields) {
      object.set(Path(std::vector{field.name}), binding_of(field), object);
    }
    return object;
  }

  Binding binding_of(const GroupField& field) const {
    if (!field.fields.empty()) return object_of(field.fields);
    return field.value ? *field.value : *scope_.bind(query::Expression::constant(field.constant));
  }

  const Layout& layout_;
  const query::Selection& selection_;
  StoredRows rows_;
  Scope scope_;
  std::unique_ptr<Select> select_;
  // Of the last $group, and since it.
  std::vector<GroupField> fields_;
  std::vector<Step> projections_;
};

std::optional<Aggregation> translate_groups(const Layout& layout, const query::Selection& selection,
                                            std::span<const Step> steps) {
  // A step that fails has left its traces, so those before it are translated afresh.
  for (size_t wanted = std::min(steps.size(), max_steps);
       has_stage<query::GroupStage>(steps.first(wanted));) {
    Builder builder(layout, selection);
    if (!builder.add_selection()) break;
    const size_t taken = builder.add(steps.first(wanted));
    if (taken == wanted) return builder.finish_groups(steps.subspan(taken));
    wanted = taken;
  }
  return std::nullopt;
}

std::optional<Aggregation> translate_shortlist(const Layout& layout,
                                               const query::Selection& selection,
                                               const query::Pipeline& steps) {
  const std::span<const Step> top = top_steps(steps.steps());
  Builder builder(layout, selection);
  if (top.empty() || !builder.add_selection() || builder.add(top) < top.size()) return std::nullopt;
  return builder.finish_shortlist(steps);
}

}  // namespace

bool may_translate(const query::Pipeline& steps) {
  return has_stage<query::GroupStage>(steps.steps()) || !top_steps(steps.steps()).empty();
}

std::optional<Aggregation> translate_pipeline(const Layout& layout,
                                              const query::Selection& selection,
                                              const query::Pipeline& steps) {
  std::optional<Aggregation> groups = translate_groups(layout, selection, steps.steps());
  return groups ? std::move(groups) : translate_shortlist(layout, selection, steps);
}

std::optional<Aggregation> translate_distinct(const Layout& layout,
                                              const query::Selection& selection, const Path& path) {
  Builder builder(layout, selection);
  if (!builder.add_selection() || !builder.add_distinct(path)) return std::nullopt;
  return builder.finish_groups({});
}

}  // namespace shale::translator
