#include "translator/pipeline/aggregation.hpp"

#include <algorithm>

#include "query/pipeline/stages/reshaping.hpp"
#include "query/pipeline/stages/unwind.hpp"
#include "translator/filter.hpp"
#include "translator/pipeline/comparison.hpp"
#include "translator/pipeline/group_stage.hpp"
#include "translator/pipeline/grouping.hpp"

namespace shale::translator {
namespace {

using query::Path;
using query::Step;
using Keep = StoredRows::Keep;

// Past these, planning costs more than it saves. PostgreSQL itself takes 65,535 parameters.
constexpr size_t max_steps = 50;
constexpr size_t max_parameters = 10'000;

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
    const Predicate filter = translate_filter(layout_, layout_.root(), selection_.filter.root(),
                                              selection_.context->collator.get());
    if (!filter.is_exact()) return false;
    rows_.select_documents(filter);
    if (!sort(selection_.sort)) return false;
    select_->slice() = {selection_.skip, selection_.limit};
    return true;
  }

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
  std::optional<Aggregation> finish(std::span<const Step> remaining) {
    if (!select_->is_grouped()) return std::nullopt;
    Aggregation result{.fields = outputs_of(fields_)};
    result.statement = select_->to_sql(true);
    if (select_->has_too_many_columns() || result.statement.parameters().size() > max_parameters) {
      return std::nullopt;
    }
    result.nodes = rows_.tables();
    projections_.insert(projections_.end(), remaining.begin(), remaining.end());
    result.rest = query::Pipeline(std::move(projections_));
    return result;
  }

 private:
  bool is_collated() const { return selection_.context->collator != nullptr; }
  std::optional<Scalar> read(const Path& path) { return scope_.document.at(path).read(rows_); }

  bool replace_document(std::optional<Binding> document) {
    if (document) scope_.document = std::move(*document);
    return document.has_value();
  }

  bool match(const query::Filter& filter) {
    const Predicate condition =
        match_scalars(filter.root(), [&](const Path& path) { return read(path); });
    if (select_->is_sliced() || !condition.is_exact()) return false;
    select_->restrict(condition);
    return true;
  }

  bool unwind(const query::Unwinding& unwinding) {
    const Binding array = scope_.document.at(unwinding.path);
    if (select_->is_sliced() || array.place() == nullptr) return false;
    const std::optional<Place> element =
        rows_.unwind(*array.place(), unwinding.preserve_empty ? Keep::everything : Keep::values);
    if (!element) return false;
    Binding& document = scope_.document;
    document.set(unwinding.path, *element, document);
    if (!unwinding.index_path.empty()) {
      document.set(unwinding.index_path, rows_.array_index(*element), document);
    }
    return true;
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

  Output::Flag flag_of(const Predicate& condition) {
    if (is_constant(condition)) return {condition.is_true()};
    return {.position = select_->add_column(condition.superset())};
  }

  std::vector<Output> outputs_of(const std::vector<GroupField>& fields) {
    std::vector<Output> outputs;
    for (const auto& [name, nested, value, constant] : fields) {
      Output& output = outputs.emplace_back(
          Output{.name = name, .fields = outputs_of(nested), .otherwise = constant});
      if (!value) continue;
      for (const Scalar::Part part : Scalar::all_parts) {
        if (!value->has(part)) continue;
        output.columns.push_back(
            {select_->add_column(value->parts[part]), Scalar::column_type(part)});
      }
      output.is_long = flag_of(value->is_long);
      output.is_null = flag_of(value->is_null);
    }
    return outputs;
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

}  // namespace

bool may_translate(const query::Pipeline& steps) {
  return std::any_of(steps.steps().begin(), steps.steps().end(),
                     [](const Step& step) { return step.as<query::GroupStage>() != nullptr; });
}

std::optional<Aggregation> translate_pipeline(const Layout& layout,
                                              const query::Selection& selection,
                                              const query::Pipeline& steps) {
  const std::span<const Step> all = steps.steps();
  // A step that fails has left its traces, so those before it are translated afresh.
  for (size_t wanted = std::min(all.size(), max_steps); wanted > 0;) {
    Builder builder(layout, selection);
    if (!builder.add_selection()) break;
    size_t taken = 0;
    while (taken < wanted && builder.add(all[taken])) ++taken;
    if (taken == wanted) return builder.finish(all.subspan(taken));
    wanted = taken;
  }
  return std::nullopt;
}

std::optional<Aggregation> translate_distinct(const Layout& layout,
                                              const query::Selection& selection, const Path& path) {
  Builder builder(layout, selection);
  if (!builder.add_selection() || !builder.add_distinct(path)) return std::nullopt;
  return builder.finish({});
}

}  // namespace shale::translator
