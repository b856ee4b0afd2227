#include "translator/pipeline/grouping.hpp"

namespace shale::translator {
namespace {

// Mixed numbers are compared in one SQL type, and a tag remembers their own: 0 for an int, 1 for a
// long and 2 for a double.
Sql type_tag(const Scalar& value) {
  return sql("CASE WHEN {} THEN 2 WHEN {} THEN 1 ELSE 0 END", value.is_set(Scalar::real).superset(),
             value.is_long.superset());
}

// Gives `result` the number, in the tag's type. Both were taken from `value`.
void restore_type(Scalar& result, const Sql& number, const Sql& tag, const Scalar& value) {
  result.parts[Scalar::whole] = number;
  if (!is_constant(value.is_long)) result.is_long = sql("{} = 1", tag);
  if (!value.has(Scalar::real)) return;
  result.parts[Scalar::whole] = sql("CASE WHEN {} < 2 THEN {}::bigint END", tag, number);
  result.parts[Scalar::real] = sql("CASE WHEN {} = 2 THEN {} END", tag, number);
}

// sum() of a part, or empty if there is no such part.
Sql sum_of_part(Select& groups, const Scalar& value, Scalar::Part part) {
  return value.has(part) ? sql("sum({})", groups.input().expose(value.parts[part])) : Sql();
}

enum class End : bool { least, greatest };

// Doubles are negated, which makes PostgreSQL's order the reverse of MongoDB's even for NaN.
void set_extreme_number(Scalar& result, Select& input, const Scalar& value, End end) {
  const Sql number = input.expose(value.as_number());
  const Sql same = end == End::least ? Sql("min") : Sql("max");
  const Sql reversed = end == End::least ? Sql("max") : Sql("min");
  if (value.has_mixed_numbers()) {
    // The last of equal numbers wins.
    const Sql best = sql("({}(ARRAY[-{}, {}{}, {}]) FILTER (WHERE {} IS NOT NULL))", reversed,
                         number, end == End::least ? Sql() : Sql("-"), input.expose_position(),
                         input.expose(type_tag(value)), number);
    restore_type(result, sql("(-{}[1])", best), sql("{}[3]", best), value);
  } else if (value.has(Scalar::real)) {
    result.parts[Scalar::real] = sql("(-{}(-{}))", reversed, number);
  } else {
    result.parts[Scalar::whole] = sql("{}({})", same, number);
  }
}

// PostgreSQL has no min() and max() of booleans, bytea and uuid.
Sql extreme_of_part(Scalar::Part part, const Sql& column, End end) {
  const Sql function = end == End::least ? Sql("min") : Sql("max");
  switch (part) {
    case Scalar::boolean:
      return sql("{}({})", end == End::least ? Sql("bool_and") : Sql("bool_or"), column);
    case Scalar::object_id:
      return sql("decode({}(encode({}, 'hex') COLLATE \"C\"), 'hex')", function, column);
    case Scalar::uuid: return sql("{}({}::text COLLATE \"C\")::uuid", function, column);
    default: return sql("{}({})", function, column);
  }
}

Scalar extreme(Select& groups, const Scalar& value, End end) {
  Scalar each{.is_long = value.is_long, .is_null = true};
  if (value.has_number()) set_extreme_number(each, groups.input(), value, end);
  for (const Scalar::Part part : Scalar::other_than_numbers) {
    if (!value.has(part)) continue;
    each.parts[part] = extreme_of_part(part, groups.input().expose(value.parts[part]), end);
  }
  // Each type now has its own extreme. That of the outermost type that occurs is the result.
  Scalar result = each;
  Predicate is_beaten = false;
  for (size_t i = 0; i < each.parts.size(); ++i) {
    const Scalar::Part part = Scalar::all_parts[end == End::least ? i : each.parts.size() - 1 - i];
    if (each.has(part) && !is_beaten.is_false()) {
      result.parts[part] =
          sql("CASE WHEN {} THEN {} END", (!is_beaten).superset(), each.parts[part]);
    }
    is_beaten = is_beaten || each.is_set(part);
  }
  return result;
}

}  // namespace

Scalar group_key(Select& groups, const Scalar& value, bool tells_null_from_missing) {
  Select& input = groups.input();
  const auto add_key = [&](const Sql& term) {
    Sql column = input.expose(term);
    groups.group_by(column);
    return column;
  };
  Scalar key{.is_long = value.is_long, .is_null = true, .is_certain = value.is_certain};
  const bool is_mixed = value.has_mixed_numbers();
  if (is_mixed) {
    // The group takes the type of its first number.
    const Sql first_tag =
        sql("(min({} * 4 + {}) % 4)", input.expose_position(), input.expose(type_tag(value)));
    restore_type(key, add_key(value.as_number()), first_tag, value);
  }
  for (const Scalar::Part part : Scalar::all_parts) {
    if (value.has(part) && (part > Scalar::real || !is_mixed))
      key.parts[part] = add_key(value.parts[part]);
  }
  if (tells_null_from_missing) {
    key.is_null = is_constant(value.is_null)
                      ? value.is_null
                      : Predicate(add_key(as_boolean(value.is_null && !value.has_value())));
  }
  return key;
}

Scalar row_count() {
  Scalar count = Scalar::certain(Scalar::whole, "count(*)");
  count.is_long = exceeds_int(count.parts[Scalar::whole]);
  return count;
}

Scalar sum(Select& groups, const Scalar& value) {
  const Sql wholes = first_not_null({sum_of_part(groups, value, Scalar::whole), Sql("0::bigint")});
  Scalar total = Scalar::certain(Scalar::whole, sql("{}::bigint", wholes));
  if (value.has(Scalar::whole)) {
    const Predicate is_long = groups.input().expose(value.is_long && value.is_set(Scalar::whole));
    if (!is_long.is_false()) total.is_long = sql("bool_or({})", is_long.superset());
    total.is_long = total.is_long || exceeds_int(wholes);
  }
  if (!value.has(Scalar::real)) return total;
  const Sql reals = sum_of_part(groups, value, Scalar::real);
  total.is_certain = false;
  total.parts[Scalar::whole] =
      sql("CASE WHEN {} IS NULL THEN {} END", reals, total.parts[Scalar::whole]);
  total.parts[Scalar::real] = sql("({} + {}::float8)", reals, wholes);
  return total;
}

// PostgreSQL's own avg() sums squares too, which overflow long before the sum does.
Scalar average(Select& groups, const Scalar& value) {
  if (!value.has_number()) return Scalar::null();
  Sql total = "0";  // as in MongoDB, which makes the mean of -0.0 a plain zero
  Sql count;
  for (const Scalar::Part part : {Scalar::real, Scalar::whole}) {
    if (!value.has(part)) continue;
    total.add(sql("coalesce({}, 0)::float8", sum_of_part(groups, value, part)), " + ");
    count.add(sql("count({})", groups.input().expose(value.parts[part])), " + ");
  }
  return Scalar::nullable(Scalar::real, sql("(({}) / nullif({}, 0))", total, count));
}

Scalar minimum(Select& groups, const Scalar& value) {
  return extreme(groups, value, End::least);
}

Scalar maximum(Select& groups, const Scalar& value) {
  return extreme(groups, value, End::greatest);
}

}  // namespace shale::translator
