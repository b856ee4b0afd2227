#include "mapper/mapping/narrowing.hpp"

#include <algorithm>

#include "mapper/mapping/mapping.hpp"
#include "query/pipeline/stages/reshaping.hpp"
#include "query/pipeline/stages/selecting.hpp"
#include "query/pipeline/stages/unwind.hpp"

namespace shale::mapper {
namespace {

bool is_excluded(const query::Projection& projection, const query::Path& path) {
  return std::ranges::any_of(projection.entries(), [&](const query::ProjectionEntry& entry) {
    return entry.action == query::ProjectionEntry::Action::exclude && entry.path == path;
  });
}

// `prefix` is the node's path, with a dot after it.
void add_kept_fields(const Mapping& node, const std::string& prefix,
                     const query::Projection& projection, query::Dependencies& needs) {
  for (const Mapping::Field& field : node.fields) {
    const query::Path path(prefix + field.name);
    if (is_excluded(projection, path)) continue;
    const size_t before = needs.paths.size();
    if (field.child) add_kept_fields(*field.child, path.dotted() + '.', projection, needs);
    // A child without its fields still shows as empty objects.
    if (needs.paths.size() == before) needs.add(path);
  }
}

// Whether the path leads through subdocuments to an array of a child's rows.
bool is_child_array(const Mapping& root, const query::Path& path) {
  const Mapping* node = &root;
  for (const std::string& name : path) {
    const auto field = std::ranges::find(node->fields, name, &Mapping::Field::name);
    if (node->is_array || field == node->fields.end() || !field->child) return false;
    node = field->child.get();
  }
  return node->is_array;
}

// The filter's conjuncts on fields below `prefix`, without it.
void add_conditions_below(DocView filter, const std::string& prefix, ArrayBuilder& conditions) {
  for (const auto [key, value] : filter) {
    if (key == "$and") {
      for (const Element branch : value.as_document()) {
        add_conditions_below(branch.value.as_document(), prefix, conditions);
      }
    } else if (key.starts_with(prefix) && !key.substr(prefix.size()).starts_with('$')) {
      conditions.add(Document{{key.substr(prefix.size()), value}});
    }
  }
}

// Whether choosing or sorting documents looks at the top-level field.
bool looks_at(const query::Selection& selection, const std::string& field) {
  query::Dependencies read;
  selection.filter.add_dependencies(read);
  for (const query::SortField& term : selection.sort) read.add(term.path);
  return read.whole_document ||
         std::ranges::any_of(read.paths, [&](const query::Path& path) { return path[0] == field; });
}

void narrow_to_elements(const query::Unwinding& unwinding, const query::Filter& match,
                        query::Selection& selection) {
  if (unwinding.preserve_empty || !unwinding.index_path.empty()) return;
  const std::string array = unwinding.path.dotted();
  ArrayBuilder conditions;
  add_conditions_below(match.spec(), array + '.', conditions);
  if (conditions.count() == 0) return;
  const Document wanted{{"$and", conditions.finish()}};
  if (!looks_at(selection, unwinding.path[0])) {
    selection.elements = {unwinding.path, query::Filter(wanted, match.context())};
  }
  if (selection.skip != 0 || selection.limit) return;
  const query::Filter& own = selection.filter;
  const Document some_element{{array, Document{{"$elemMatch", wanted}}}};
  selection.filter = query::Filter(Document{{"$and", Value::array({own.spec(), some_element})}},
                                   own.has_expression() ? own.context() : match.context());
}

}  // namespace

query::Dependencies needs_in(DocView mapping, const query::Projection& projection) {
  if (projection.mode() != query::Projection::Mode::exclusion || projection.changes_nothing()) {
    return projection.needs();
  }
  query::Dependencies kept{.paths = {query::Path("_id")}};
  add_kept_fields(Mapping::parse(mapping), "", projection, kept);
  kept.add(projection.needs({}));
  return kept;
}

void narrow_plan(DocView mapping, query::Plan& plan) {
  const std::vector<query::Step>& steps = plan.rest.steps();
  if (!plan.selection || plan.count || steps.empty()) return;
  const auto* reshaping = steps[0].as<query::ProjectionStage>();
  if (reshaping != nullptr && plan.selection->needs.whole_document) {
    plan.selection->needs = needs_in(mapping, reshaping->projection);
  }
  const auto* unwind = steps[0].as<query::UnwindStage>();
  const auto* match = steps.size() > 1 ? steps[1].as<query::MatchStage>() : nullptr;
  if (unwind != nullptr && match != nullptr &&
      is_child_array(Mapping::parse(mapping), unwind->unwinding.path)) {
    narrow_to_elements(unwind->unwinding, match->filter, *plan.selection);
  }
}

}  // namespace shale::mapper
