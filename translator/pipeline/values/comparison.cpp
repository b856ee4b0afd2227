// PostgreSQL puts NaN above all numbers and MongoDB below. Negating a double reverses the order of
// all others and leaves NaN where it is, so PostgreSQL's order of -x is exactly MongoDB's reversed.

#include "translator/pipeline/values/comparison.hpp"

#include <vector>

#include "translator/scalar_condition.hpp"

namespace shale::translator {
namespace {

using Kind = query::Condition::Kind;

Sql rank_of(Type type) {
  return Sql::number(document::type_rank(type));
}

// The place of the value's type in the order across types.
Sql rank_of(const Scalar& value) {
  Sql cases;
  for (const Scalar::Part part : Scalar::all_parts) {
    if (!value.has(part)) continue;
    Sql rank = rank_of(mapper::facts(Scalar::column_type(part)).bson_type);
    if (value.is_certain) return rank;
    cases += sql(" WHEN {} THEN {}", value.is_set(part).superset(), rank);
  }
  return sql("CASE{} WHEN {} THEN {} ELSE {} END", cases, value.is_null.superset(),
             rank_of(Type::null), rank_of(Type::missing));
}

Sql compare_numbers(const Scalar& left, const Sql& relation, const Scalar& right) {
  if (!left.has(Scalar::real) && !right.has(Scalar::real)) {
    return sql("{} {} {}", left.as_number(), relation, right.as_number());
  }
  return sql("-{} {} -{}", right.as_exact_double(), relation, left.as_exact_double());
}

Predicate test_parts(const query::Condition& test, const Scalar& value) {
  Predicate result = false;
  for (const Scalar::Part part : Scalar::all_parts) {
    if (!value.has(part)) continue;
    const auto passes_as = [&](ColumnType type) {
      return test_column(test, value.parts[part], type, nullptr);
    };
    if (part == Scalar::whole && test.kind == Kind::type) {
      result = result || (value.is_long && passes_as(ColumnType::int64)) ||
               (!value.is_long && passes_as(ColumnType::int32));
    } else {
      result = result || passes_as(Scalar::column_type(part));
    }
  }
  return result;
}

Predicate test_scalar(const query::Condition& test, const Scalar& value) {
  switch (test.kind) {
    case Kind::exists: return value.has_value() || value.is_null;
    case Kind::size:
    case Kind::element_fields:
    case Kind::element_value: return false;
    case Kind::type:
      return test_parts(test, value) ||
             (test.types.contains(Type::null) && !value.has_value() && value.is_null);
    default: return test_parts(test, value) || (matches_missing(test) && !value.has_value());
  }
}

}  // namespace

// Values of one type decide for themselves. For all others each of those comparisons is NULL.
Predicate compare(const Scalar& left, const Sql& relation, const Scalar& right) {
  std::vector<Sql> outcomes;
  if (left.has_number() && right.has_number()) {
    outcomes.push_back(compare_numbers(left, relation, right));
  }
  for (const Scalar::Part part : Scalar::other_than_numbers) {
    if (!left.has(part) || !right.has(part)) continue;
    outcomes.push_back(sql("{} {} {}", left.parts[part], relation, right.parts[part]));
  }
  outcomes.push_back(sql("{} {} {}", rank_of(left), relation, rank_of(right)));
  return first_not_null(outcomes);
}

// With NULL lowest, ordering by the parts from the highest type down is the order across types.
Sql sort_terms(const Scalar& value, bool descending) {
  Sql terms;
  const auto add = [&](const Sql& term, bool reversed) {
    terms.add(sql("{}{} NULLS {}", term, descending != reversed ? Sql(" DESC") : Sql(),
                  descending ? Sql("LAST") : Sql("FIRST")));
  };
  for (size_t part = value.parts.size() - 1; part > Scalar::real; --part) {
    if (!value.parts[part].empty()) add(value.parts[part], false);
  }
  if (value.has(Scalar::real)) {
    add(sql("-{}", value.as_number()), true);
  } else if (value.has(Scalar::whole)) {
    add(value.as_number(), false);
  }
  return terms;
}

Predicate match_scalars(const query::Condition& filter, const ScalarReader& read) {
  if (filter.kind == Kind::negation) return !match_scalars(filter.children[0], read);
  if (filter.kind == Kind::all_of || filter.kind == Kind::any_of) {
    const bool all = filter.kind == Kind::all_of;
    Predicate result = all;
    for (const query::Condition& child : filter.children) {
      result = all ? result && match_scalars(child, read) : result || match_scalars(child, read);
    }
    return result;
  }
  if (filter.kind == Kind::other || crosses_types(filter)) return Predicate::unknown();
  const std::optional<Scalar> value = read(filter.path);
  return value ? test_scalar(filter, *value) : Predicate::unknown();
}

}  // namespace shale::translator
