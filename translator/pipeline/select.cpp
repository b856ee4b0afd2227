#include "translator/pipeline/select.hpp"

#include <algorithm>

namespace shale::translator {
namespace {

// PostgreSQL takes 1,664, counting the terms of GROUP BY and ORDER BY.
constexpr size_t max_columns = 500;

}  // namespace

void Select::restrict(const Predicate& condition) {
  if (!is_grouped()) return rows_->restrict(condition);
  having_ = having_ && condition;
}

void Select::sort(const Sql& terms, bool may_tie) {
  is_sorted_ = true;
  if (terms.empty()) return;
  sort_terms_ = sort_terms_.empty() ? terms : sql("{}, {}", terms, sort_terms_);
  may_tie_ &= may_tie;
}

int Select::add_column(const Sql& value) {
  const auto position = std::find(columns_.begin(), columns_.end(), value) - columns_.begin();
  if (position == std::ssize(columns_)) columns_.push_back(value);
  return static_cast<int>(position);
}

Sql Select::expose(const Sql& value) {
  return sql("s{}.c{}", Sql::number(depth_), Sql::number(add_column(value)));
}

Predicate Select::expose(const Predicate& condition) {
  return is_constant(condition) ? condition : Predicate(expose(as_boolean(condition)));
}

Sql Select::expose_position() {
  exposes_position_ = true;
  return sql("s{}.n", Sql::number(depth_));
}

bool Select::has_too_many_columns() const {
  return columns_.size() > max_columns || (input_ && input_->has_too_many_columns());
}

// In memory, groups come in the order of their first rows.
std::vector<Sql> Select::natural_order() {
  if (!is_grouped()) return rows_->natural_order();
  return {sql("min({})", input_->expose_position())};
}

Sql Select::order() {
  Sql terms = sort_terms_;
  if (!may_tie_) return terms;
  for (const Sql& term : natural_order()) terms.add(term);
  return terms;
}

Sql Select::position() {
  if (sort_terms_.empty() && (is_grouped() || !rows_->is_mapped())) {
    const std::vector<Sql> terms = natural_order();
    if (terms.size() == 1) return terms[0];
  }
  return sql("row_number() OVER (ORDER BY {})", order());
}

Sql Select::groups() {
  Sql text = sql("FROM ({}) s{}", input_->to_sql(false), Sql::number(input_->depth_));
  if (!keys_.empty()) text += sql(" GROUP BY {}", keys_);
  // Without keys SQL makes a group even of no rows.
  const Predicate having = keys_.empty() ? having_ && Sql("count(*) > 0") : having_;
  return having.is_true() ? text : sql("{} HAVING {}", text, having.superset());
}

Sql Select::to_sql(bool is_outermost) {
  Sql list;
  for (size_t i = 0; i < columns_.size(); ++i) {
    list.add(is_outermost ? columns_[i]
                          : sql("{} AS c{}", columns_[i], Sql::number(static_cast<int64_t>(i))));
  }
  // The position and the order may read more of the source, so its text is made last.
  if (exposes_position_) list.add(sql("{} AS n", position()));
  Sql ending;
  const bool is_one_row = is_grouped() && keys_.empty();
  if (!is_one_row && (is_sliced() || (is_outermost && is_sorted_)))
    ending = sql(" ORDER BY {}", order());
  if (slice_.limit) ending += sql(" LIMIT {}", Sql::bigint(*slice_.limit));
  if (slice_.skip != 0) ending += sql(" OFFSET {}", Sql::bigint(slice_.skip));
  return sql("SELECT {} {}{}", list, is_grouped() ? groups() : rows_->to_sql(), ending);
}

}  // namespace shale::translator
