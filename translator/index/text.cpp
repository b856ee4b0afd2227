#include "translator/index/text.hpp"

#include <algorithm>

#include "translator/index/implication.hpp"

namespace shale::translator {
namespace {

using query::Condition;

const query::TextSearch* text_search_in(Conjunction conditions) {
  for (const Condition* condition : conditions) {
    const auto* search = dynamic_cast<const query::TextSearch*>(condition->test.get());
    if (search != nullptr) return search;
  }
  return nullptr;
}

}  // namespace

size_t bind_text_search(const query::Selection& selection, std::span<const IndexFacts> indexes) {
  if (!selection.hint.is_missing() || !selection.min.empty() || !selection.max.empty()) {
    fail(code::bad_value, "$text allows no hint, $natural order, min or max");
  }
  const auto index = std::find_if(indexes.begin(), indexes.end(),
                                  [](const IndexFacts& each) { return each.spec->text; });
  if (index == indexes.end()) query::fail_without_text_index();
  if (index->spec->hidden) {
    fail(code::no_query_execution_plans, "the text index '{}' is hidden", index->spec->name);
  }
  selection.filter.text()->bind(index->spec->text);
  return index - indexes.begin();
}

std::optional<Candidate> text_candidate(std::span<const IndexFacts> indexes, size_t index,
                                        Conjunction conditions, const query::Collator* collator) {
  const query::IndexSpec& spec = *indexes[index].spec;
  const query::TextSearch* search = text_search_in(conditions);
  if (search == nullptr || !implies_partial_filter(conditions, collator, spec)) return std::nullopt;
  // The keys of a unique index go on after the term.
  Candidate candidate{
      .index = index, .complete = true, .selective = true, .whole_key = !spec.unique};
  for (const query::IndexField& field : spec.fields) {
    if (field.kind == query::IndexField::Kind::text) break;
    std::optional<KeyPart> part = equality_part(field, conditions, collator, spec);
    if (!part) return std::nullopt;
    candidate.parts.push_back(std::move(*part));
  }
  std::vector<Interval> terms;
  for (const std::string& term : search->wanted().keys) terms.push_back(Interval::point(term));
  candidate.parts.push_back({"_fts", IntervalSet(std::move(terms), nullptr)});
  return candidate;
}

}  // namespace shale::translator
