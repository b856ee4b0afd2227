#include "translator/pipeline/stored_rows.hpp"

#include <algorithm>

namespace shale::translator {
namespace {

using mapper::Mark;
using mapper::none;

// More rows than 16 MiB of BSON can make in one table.
constexpr int64_t rows_per_document = int64_t{1} << 23;

// The types of the place's columns.
std::vector<ColumnType> types_at(const Place& place) {
  std::vector<ColumnType> types;
  for (size_t type = 0; place.key != nullptr && type < mapper::column_type_count; ++type) {
    if (place.key->columns[type] != none) types.push_back(static_cast<ColumnType>(type));
  }
  return types;
}

bool has_fields(const Node& node) {
  return std::any_of(node.keys.begin(), node.keys.end(),
                     [](const Key& key) { return !key.is_element; });
}

}  // namespace

void StoredRows::select_documents(const Predicate& filter) {
  if (filter.is_true()) return;
  const auto [node, condition] = filter.single_table().value_or(std::pair(&layout_.root(), filter));
  joins_.require(*node);
  joins_.read(*node, node->document_key);
  restrict(condition);
}

Predicate StoredRows::is_set(const Place& place, ColumnType type) {
  return sql("{} IS NOT NULL", joins_.read(*place.node, place.key->column(type)));
}

Predicate StoredRows::is_subdocument(const Place& place) {
  if (is_mapped()) return sql("{} IS NOT NULL", joins_.read(*layout_.child(place.key), "rid"));
  return sql("NOT {}", joins_.read(*place.node, place.key->column(ColumnType::marker)));
}

// Whether the value is kept although no row of the child table stands for it.
Predicate StoredRows::passes_as_it_is(const Place& place, Keep keep) {
  if (keep == Keep::fields || keep == Keep::everything) return keep == Keep::everything;
  Predicate passes = false;
  for (const ColumnType type : types_at(place)) {
    if (type != ColumnType::marker) {
      if (type != ColumnType::null || keep != Keep::values) passes = passes || is_set(place, type);
    } else if (!place.may_be_array() || place.has(Mark::Kind::empty_subdocument)) {
      passes = passes || is_subdocument(place);
    }
  }
  return passes;
}

std::optional<Place> StoredRows::unwind(const Place& place, Keep keep) {
  if (place.is_row) return std::nullopt;
  const Predicate passes = passes_as_it_is(place, keep);
  const Node* child = layout_.child(place.key);
  if (!place.may_be_array()) {
    if (keep == Keep::fields && child != nullptr) {
      joins_.require(*child);
    } else {
      restrict(passes);
      if (keep != Keep::everything && place.key != nullptr) joins_.require(*place.node);
    }
    return place;
  }
  if (child == nullptr || joins_.contains(*child) || child->element_may_overflow()) {
    return std::nullopt;
  }
  if (passes.is_false()) {
    joins_.require(*child);
  } else {
    restrict(passes || sql("{} IS NOT NULL", joins_.read(*child, "rid")));
  }
  note_unwound(*child);
  return Place{&layout_, child, child->element(), true};
}

// A shredded table's rows are in the order of their parents, so an inner array's positions can take
// the place of the outer one's.
void StoredRows::note_unwound(const Node& node) {
  if (!is_mapped() && !unwound_.empty() && unwound_.back()->id == node.parent &&
      joins_.is_required(node)) {
    unwound_.pop_back();
  }
  unwound_.push_back(&node);
}

std::optional<Scalar> StoredRows::read(const Place& place) {
  const Node& node = *place.node;
  if (place.is_row && node.is_root()) return std::nullopt;
  std::vector<Place> sources = {place};
  Scalar value{.is_partial = place.may_be_array() || place.has(Mark::Kind::subdocument)};
  if (place.is_row) {
    const Place outer{&layout_, &layout_.node(node.parent), &layout_.parent_key(node)};
    value.is_partial |= has_fields(node) || outer.has(Mark::Kind::subdocument);
    // What was not an array has stayed in the parent's row.
    if (!joins_.is_required(node)) sources.push_back(outer);
  }
  bool has_ints = false;
  for (const Place& source : sources) {
    if (!add_columns(source, value)) return std::nullopt;
    has_ints |= source.key != nullptr && source.key->column(ColumnType::int32) != none;
  }
  if (!has_ints) value.is_long = value.has(Scalar::whole);
  if (place.is_row && !value.is_partial) refuse_blank_elements(place);
  return value;
}

bool StoredRows::add_columns(const Place& place, Scalar& value) {
  if (place.has(Mark::Kind::inexact)) return false;
  for (const ColumnType type : types_at(place)) {
    const std::optional<Scalar::Part> part = Scalar::part_for(type);
    if (type == ColumnType::decimal) return false;
    if (type == ColumnType::bytes || (type == ColumnType::text && collated_)) {
      value.is_partial = true;
    } else if (type == ColumnType::null) {
      value.is_null = value.is_null || joins_.read(*place.node, place.key->column(type));
    } else if (part) {
      const Sql column = joins_.read(*place.node, place.key->column(type));
      value.parts[*part] = first_not_null({value.parts[*part], column});
      if (type == ColumnType::int64) value.is_long = value.is_long || is_set(place, type);
    }
  }
  return true;
}

// No mark tells of an element that is an empty subdocument, or whose fields are all in overflow.
// Its row has no value, and would pass for a missing one.
void StoredRows::refuse_blank_elements(const Place& element) {
  if (!guarded_.insert(element.node->id).second) return;
  Predicate is_scalar = false;
  for (const ColumnType type : types_at(element)) is_scalar = is_scalar || is_set(element, type);
  restrict(sql("CASE WHEN {} THEN {} / 0 END IS DISTINCT FROM 0", (!is_scalar).superset(),
               joins_.read(*element.node, "rid")));
}

std::optional<Scalar> StoredRows::array_index(const Place& place) {
  if (!place.is_row) return Scalar::null();
  if (is_mapped()) return std::nullopt;
  Scalar index = Scalar::nullable(Scalar::whole, joins_.read(*place.node, "seq"));
  index.is_long = true;
  return index;
}

std::vector<Sql> StoredRows::array_order() {
  std::vector<Sql> terms;
  for (const Node* node : unwound_) {
    const Sql row = joins_.read(*node, "rid");
    terms.push_back(joins_.is_required(*node) ? row : sql("coalesce({}, 0)", row));
  }
  return terms;
}

Sql StoredRows::document_key() {
  array_order();  // what it reads can change which table comes first
  return joins_.document_key();
}

std::vector<Sql> StoredRows::natural_order() {
  has_given_natural_order_ = true;
  if (is_mapped()) {
    std::vector<Sql> terms = row_order(layout_.root());
    for (const Node* node : unwound_) terms.push_back(list_of(row_order(*node)));
    return terms;
  }
  const Sql document = document_key();
  std::vector<Sql> terms = array_order();
  if (terms.empty()) return {document};
  terms[0] = sql("{} * {} + {}", document, Sql::number(rows_per_document), terms[0]);
  return terms;
}

Sql StoredRows::to_sql() const {
  const Sql from = sql("FROM {}", joins_.to_sql());
  return where_.is_true() ? from : sql("{} WHERE {}", from, where_.superset());
}

std::set<int> StoredRows::tables() const {
  std::set<int> nodes;
  joins_.add_tables(nodes);
  where_.add_tables(nodes);
  return nodes;
}

}  // namespace shale::translator
