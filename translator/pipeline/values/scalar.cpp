#include "translator/pipeline/values/scalar.hpp"

#include <algorithm>

namespace shale::translator {
namespace {

// In the order of Scalar::Part.
constexpr ColumnType part_types[] = {
    ColumnType::int64,     ColumnType::float64, ColumnType::text, ColumnType::uuid,
    ColumnType::object_id, ColumnType::boolean, ColumnType::date,
};

// CASE over the branches, of what `pick` takes from each value. Empty stands for NULL.
template <typename Pick>
Sql case_of(std::span<const Branch> branches, const Scalar& otherwise, Pick pick) {
  const Sql last = pick(otherwise);
  bool is_ever_set = !last.empty();
  Sql cases;
  for (const auto& [condition, value] : branches) {
    const Sql result = pick(value);
    is_ever_set |= !result.empty();
    cases += sql(" WHEN {} THEN {}", condition.superset(), result.empty() ? Sql("NULL") : result);
  }
  if (!is_ever_set) return {};
  return last.empty() ? sql("CASE{} END", cases) : sql("CASE{} ELSE {} END", cases, last);
}

// One of the chosen value's flags. It has a meaning only in the values that `matters` accepts.
template <typename Matters>
Predicate choose_flag(std::span<const Branch> branches, const Scalar& otherwise,
                      Predicate Scalar::*flag, Matters matters) {
  bool always = true;
  bool never = true;
  const Sql chosen = case_of(branches, otherwise, [&](const Scalar& value) {
    if (!matters(value)) return Sql();
    always &= (value.*flag).is_true();
    never &= (value.*flag).is_false();
    return (value.*flag).superset();
  });
  return never || always ? Predicate(!never) : Predicate(chosen);
}

}  // namespace

ColumnType Scalar::column_type(Part part) {
  return part_types[part];
}

std::optional<Scalar::Part> Scalar::part_for(ColumnType type) {
  if (type == ColumnType::int32) return whole;
  for (const Part part : all_parts) {
    if (part_types[part] == type) return part;
  }
  return std::nullopt;
}

Scalar Scalar::nullable(Part part, Sql value) {
  Scalar result = null();
  result.parts[part] = std::move(value);
  return result;
}

Scalar Scalar::certain(Part part, Sql value) {
  Scalar result = nullable(part, std::move(value));
  result.is_certain = true;
  return result;
}

Scalar Scalar::truth_of(const Predicate& condition) {
  // ORDER BY would refuse a bare `true`.
  if (is_constant(condition)) return certain(boolean, Sql::boolean(condition.is_true()));
  return certain(boolean, as_boolean(condition));
}

std::optional<Scalar> Scalar::constant(ValueView value) {
  if (value.is_missing()) return missing();
  if (value.is_null()) return null();
  const std::optional<ColumnType> type = mapper::column_type_for(value);
  const std::optional<Part> part = type ? part_for(*type) : std::nullopt;
  if (!part) return std::nullopt;
  const Sql parameter = Sql::value(*type, value);
  Scalar result = certain(*part, part == text ? sql("({} COLLATE \"C\")", parameter) : parameter);
  result.is_long = value.is(Type::int64);
  return result;
}

bool Scalar::has_only(std::initializer_list<Part> allowed) const {
  return std::all_of(std::begin(all_parts), std::end(all_parts), [&](Part part) {
    return !has(part) || std::find(allowed.begin(), allowed.end(), part) != allowed.end();
  });
}

bool Scalar::has_mixed_numbers() const {
  return has(whole) && (has(real) || !is_constant(is_long));
}

size_t Scalar::size() const {
  size_t total = is_long.superset().size() + is_null.superset().size();
  for (const Sql& part : parts) total += part.size();
  return total;
}

Predicate Scalar::is_set(Part part) const {
  if (!has(part) || is_certain) return has(part);
  return sql("{} IS NOT NULL", parts[part]);
}

Predicate Scalar::has_value() const {
  Predicate result = false;
  for (const Part part : all_parts) result = result || is_set(part);
  return result;
}

Predicate Scalar::is_truthy() const {
  Predicate result = false;
  for (const Part part : all_parts) {
    if (!has(part)) continue;
    if (part == whole || part == real) {
      result = result || sql("{} <> 0", parts[part]);
    } else {
      result = result || (part == boolean ? Predicate(parts[part]) : is_set(part));
    }
  }
  return result;
}

Sql Scalar::as_double() const {
  return first_not_null({parts[real], has(whole) ? sql("{}::float8", parts[whole]) : Sql()});
}

Sql Scalar::as_exact_double() const {
  if (!has(whole) || is_long.is_false()) return as_double();
  // The product overflows for just those longs, from 2^53 on, that a double might round.
  return first_not_null({parts[real], sql("(({}::bigint * 1024)::float8 / 1024)", parts[whole])});
}

Sql Scalar::as_number() const {
  return has(real) ? as_exact_double() : parts[whole];
}

Scalar choose(std::span<const Branch> branches, const Scalar& otherwise) {
  Scalar result;
  int part_count = 0;
  for (const Scalar::Part part : Scalar::all_parts) {
    result.parts[part] =
        case_of(branches, otherwise, [&](const Scalar& value) { return value.parts[part]; });
    part_count += result.has(part) ? 1 : 0;
  }
  result.is_long = choose_flag(branches, otherwise, &Scalar::is_long,
                               [](const Scalar& value) { return value.has(Scalar::whole); });
  result.is_null = choose_flag(branches, otherwise, &Scalar::is_null,
                               [](const Scalar& value) { return !value.is_certain; });
  result.is_certain = part_count == 1 && otherwise.is_certain &&
                      std::all_of(branches.begin(), branches.end(),
                                  [](const Branch& branch) { return branch.value.is_certain; });
  return result;
}

Sql as_boolean(const Predicate& condition) {
  return is_constant(condition) ? condition.superset()
                                : sql("(({}) IS TRUE)", condition.superset());
}

bool is_constant(const Predicate& condition) {
  return condition.is_true() || condition.is_false();
}

Sql first_not_null(std::span<const Sql> values) {
  Sql list;
  int count = 0;
  for (const Sql& value : values) {
    if (value.empty()) continue;
    list.add(value);
    ++count;
  }
  return count > 1 ? sql("coalesce({})", list) : list;
}

Predicate exceeds_int(const Sql& whole) {
  return sql("{} NOT BETWEEN -2147483648 AND 2147483647", whole);
}

}  // namespace shale::translator
