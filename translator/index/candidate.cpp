#include "translator/index/candidate.hpp"

#include <algorithm>

#include "document/number.hpp"
#include "query/index/hash.hpp"
#include "translator/index/geo.hpp"
#include "translator/index/implication.hpp"
#include "translator/index/wildcard.hpp"
#include "translator/scalar_condition.hpp"

namespace shale::translator {
namespace {

using query::IndexField;
using FieldKind = IndexField::Kind;

// Several $ins multiply. A field that would take the ranges past this number is left unbounded.
constexpr size_t max_compound_ranges = 4096;

bool is_multikey(const IndexFacts& index, size_t field) {
  return (index.multikey_fields >> field & 1) != 0;
}

// Whether an array passes just if one of its keys does.
bool tests_elements(const query::Condition& test) {
  return is_comparison(test.kind) && !crosses_types(test) &&
         !compares_with(test, {Type::null, Type::array}) && !query::has_array_position(test.path);
}

// Whether all values that equal this one have its hash.
bool hashes_alike(ValueView value) {
  if (value.is_number()) return document::exact_int64(value).has_value();
  if (value.is(Type::code_with_scope)) return hashes_alike(value.scope().as_value());
  if (!value.is_container()) return true;
  const DocView fields = value.as_document();
  return std::all_of(fields.begin(), fields.end(),
                     [](Element field) { return hashes_alike(field.value); });
}

std::optional<IntervalSet> hashes_of(const IntervalSet& values, const query::Collator* collator) {
  if (!values.is_points()) return std::nullopt;
  std::vector<Interval> hashes;
  for (const Interval& point : values.intervals()) {
    if (!hashes_alike(point.low.value)) return std::nullopt;
    hashes.push_back(Interval::point(query::index_hash(point.low.value, collator)));
  }
  return IntervalSet(std::move(hashes), nullptr);
}

class CandidateBuilder {
 public:
  CandidateBuilder(const IndexFacts& index, size_t position, Conjunction conditions,
                   const query::Collator* collator)
      : index_(index),
        spec_(*index.spec),
        conditions_(conditions),
        collator_(collator),
        same_collation_(document::same_collation(collator, spec_.collator.get())),
        candidate_{.index = position},
        answered_(conditions.size()) {}

  std::optional<Candidate> build() && {
    for (size_t field = 0; field < spec_.fields.size(); ++field) read_field(field);
    size_t bounded = 0;
    while (bounded < spec_.fields.size() && can_extend() && add_parts(bounded)) ++bounded;
    // A wildcard index holds only the paths that documents have, so it cannot be read whole.
    if (spec_.wildcard && candidate_.parts.empty()) return std::nullopt;

    const auto needs_field = [](const Field& field) {
      return field.bounds && field.bounds->needs_field;
    };
    candidate_.complete =
        (!spec_.sparse || std::any_of(fields_.begin(), fields_.end(), needs_field)) &&
        implies_partial_filter(conditions_, collator_, spec_);
    candidate_.whole_key = bounded == spec_.fields.size();
    candidate_.exact = std::find(answered_.begin(), answered_.end(), false) == answered_.end();
    return std::move(candidate_);
  }

 private:
  struct Field {
    std::optional<Bounds> bounds;
    // The positions of the conditions that the bounds answer exactly.
    std::vector<size_t> answers;
  };

  void read_field(size_t position) {
    Field& field = fields_.emplace_back();
    if (spec_.fields[position].kind == FieldKind::wildcard) return;
    const FieldTraits traits{spec_.fields[position].path, is_multikey(index_, position), collator_,
                             same_collation_};
    for (size_t i = 0; i < conditions_.size(); ++i) {
      std::optional<Bounds> bounds = bounds_of(*conditions_[i], traits);
      if (!bounds) continue;
      // Two conditions may hold for different elements.
      if (bounds->exact &&
          (!traits.multikey || (field.answers.empty() && tests_elements(*conditions_[i]))))
        field.answers.push_back(i);
      narrow(field.bounds, std::move(*bounds), traits.multikey);
    }
  }

  bool can_extend() const {
    return candidate_.parts.empty() || candidate_.parts.back().values.is_points();
  }

  // Two fields below one array have their values in the same key only if one element holds both.
  bool combines_with_earlier_fields(size_t field) const {
    if (!is_multikey(index_, field)) return true;
    const query::Path& path = spec_.fields[field].path;
    const Bounds& bounds = *fields_[field].bounds;
    for (size_t earlier = 0; earlier < field; ++earlier) {
      if (!is_multikey(index_, earlier)) continue;
      const query::Path& other = spec_.fields[earlier].path;
      const size_t shared =
          std::mismatch(path.begin(), path.end(), other.begin(), other.end()).first - path.begin();
      const bool one_element = bounds.element == fields_[earlier].bounds->element;
      if (shared > (one_element ? bounds.element_depth : 0)) return false;
    }
    return true;
  }

  bool add_parts(size_t position) {
    const IndexField& field = spec_.fields[position];
    if (field.kind == FieldKind::wildcard) return add_wildcard_parts();
    const std::optional<Bounds>& bounds = fields_[position].bounds;
    if (!bounds || !combines_with_earlier_fields(position)) return false;

    const query::Collator* collator = spec_.collator.get();
    const bool hashed = field.kind == FieldKind::hashed;
    std::optional<IntervalSet> values =
        hashed ? hashes_of(bounds->values, collator) : bounds->values;
    if (!values) return false;
    if (!add({field.path.dotted(), std::move(*values), collator,
              field.kind == FieldKind::descending},
             bounds->selective)) {
      return false;
    }
    for (const size_t condition : fields_[position].answers) answered_[condition] = !hashed;
    return true;
  }

  bool add_wildcard_parts() {
    std::optional<WildcardBounds> bounds =
        wildcard_bounds(*spec_.wildcard, conditions_, collator_, same_collation_);
    if (!bounds || !add({"$_path", std::move(bounds->paths)}, bounds->selective)) return false;
    return bounds->values &&
           add({bounds->path, std::move(*bounds->values), spec_.collator.get()}, true);
  }

  bool add(KeyPart part, bool selective) {
    const size_t ranges = ranges_ * part.values.size();
    if (ranges_ > 1 && ranges > std::max(ranges_, max_compound_ranges)) return false;
    ranges_ = ranges;
    if (candidate_.parts.empty()) candidate_.selective = selective;
    candidate_.parts.push_back(std::move(part));
    return true;
  }

  const IndexFacts& index_;
  const query::IndexSpec& spec_;
  Conjunction conditions_;
  const query::Collator* collator_;
  bool same_collation_;
  Candidate candidate_;
  std::vector<Field> fields_;
  std::vector<bool> answered_;  // by condition
  size_t ranges_ = 1;
};

// An array sorts by its least or greatest element. That is its first key only if the scan reads all
// of its keys, and nothing else in the key varies with them.
bool sorts_arrays(const Candidate& candidate, const IndexFacts& index, size_t field) {
  return index.multikey_fields == 1U << field && index.spec->fields[field].path.size() == 1 &&
         field >= candidate.parts.size();
}

}  // namespace

std::optional<Candidate> make_candidate(std::span<const IndexFacts> indexes, size_t index,
                                        Conjunction conditions, const query::Collator* collator) {
  // Without $text, only a hint reads a text index, and then whole.
  if (indexes[index].spec->text) return Candidate{index};
  if (indexes[index].spec->is_geospatial())
    return geo_candidate(indexes, index, conditions, collator);
  return CandidateBuilder(indexes[index], index, conditions, collator).build();
}

std::optional<KeyPart> equality_part(const IndexField& field, Conjunction conditions,
                                     const query::Collator* collator,
                                     const query::IndexSpec& index) {
  const query::Collator* stored = index.collator.get();
  for (const query::Condition* condition : conditions) {
    if (condition->kind != query::Condition::Kind::equal) continue;
    std::optional<Bounds> bounds =
        bounds_of(*condition,
                  {field.path, !index.text, collator, document::same_collation(collator, stored)});
    if (!bounds || !bounds->values.is_points()) continue;
    return KeyPart{field.path.dotted(), std::move(bounds->values), stored,
                   field.kind == FieldKind::descending};
  }
  return std::nullopt;
}

std::optional<Direction> sorting_direction(const Candidate& candidate, const IndexFacts& index,
                                           const query::SortOrder& order,
                                           const query::Collator* collator, size_t merged_parts) {
  const query::IndexSpec& spec = *index.spec;
  if (order.empty() || index.has_cut_keys || spec.wildcard || spec.is_geospatial() ||
      !document::same_collation(collator, spec.collator.get())) {
    return std::nullopt;
  }
  std::optional<Direction> direction;
  auto wanted = order.begin();
  for (size_t i = 0; i < spec.fields.size() && wanted != order.end(); ++i) {
    const IndexField& field = spec.fields[i];
    const bool constant = i < candidate.parts.size() && candidate.parts[i].values.size() <= 1 &&
                          candidate.parts[i].values.is_points();
    if (i < merged_parts && !constant) continue;
    if (field.path != wanted->path || field.kind == FieldKind::hashed) {
      if (constant) continue;
      return std::nullopt;
    }
    if (is_multikey(index, i) && !sorts_arrays(candidate, index, i)) return std::nullopt;
    const bool reversed = wanted++->descending != (field.kind == FieldKind::descending);
    if (constant) continue;
    const Direction needed = reversed ? Direction::backward : Direction::forward;
    if (direction.value_or(needed) != needed) return std::nullopt;
    direction = needed;
  }
  if (wanted != order.end()) return std::nullopt;
  return direction.value_or(Direction::forward);
}

}  // namespace shale::translator
