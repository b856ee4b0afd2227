#include "translator/pipeline/values/operators.hpp"

#include "translator/pipeline/values/comparison.hpp"

namespace shale::translator {
namespace {

using Operands = std::vector<Scalar>;
using Outcome = std::optional<Scalar>;

// Wraps a function of operands that are each sometimes a number, and otherwise null or missing.
template <Outcome (*function)(const Operands&, const Sql&)>
Outcome of_numbers(const Operands& operands, const Sql& symbol) {
  bool is_always_null = false;
  for (const Scalar& operand : operands) {
    if (!operand.has_only({Scalar::whole, Scalar::real})) return std::nullopt;
    is_always_null |= !operand.has_number();
  }
  return is_always_null ? Scalar::null() : function(operands, symbol);
}

// All but the width of an integer result.
Scalar combine_pair(const Scalar& left, const Sql& symbol, const Scalar& right) {
  const auto apply = [&](const Sql& first, const Sql& second) {
    return first.empty() || second.empty() ? Sql() : sql("({} {} {})", first, symbol, second);
  };
  const Sql left_whole =
      left.has(Scalar::whole) ? sql("{}::bigint", left.parts[Scalar::whole]) : Sql();
  Scalar result = Scalar::null();
  result.parts[Scalar::whole] = apply(left_whole, right.parts[Scalar::whole]);
  result.parts[Scalar::real] = first_not_null({apply(left.parts[Scalar::real], right.as_double()),
                                               apply(left_whole, right.parts[Scalar::real])});
  return result;
}

// The result of ints is a long only if it must be.
Scalar with_width(Scalar result, const Operands& operands) {
  if (!result.has(Scalar::whole)) return result;
  result.is_long = false;
  for (const Scalar& operand : operands) result.is_long = result.is_long || operand.is_long;
  result.is_long = result.is_long || exceeds_int(result.parts[Scalar::whole]);
  return result;
}

Outcome arithmetic(const Operands& operands, const Sql& symbol) {
  Scalar result = operands[0];
  result.is_null = true;
  for (const Scalar& operand : std::span(operands).subspan(1)) {
    result = combine_pair(result, symbol, operand);
  }
  return with_width(std::move(result), operands);
}

Outcome subtract(const Operands& operands, const Sql& symbol) {
  const auto is_date = [](const Scalar& operand) {
    return operand.has(Scalar::date) && operand.has_only({Scalar::date});
  };
  if (!is_date(operands[0]) || !is_date(operands[1])) {
    return of_numbers<arithmetic>(operands, symbol);
  }
  Scalar milliseconds = Scalar::nullable(
      Scalar::whole, sql("((extract(epoch FROM {}) - extract(epoch FROM {})) * 1000)::bigint",
                         operands[0].parts[Scalar::date], operands[1].parts[Scalar::date]));
  milliseconds.is_long = true;
  return milliseconds;
}

Outcome divide(const Operands& operands, const Sql& /*symbol*/) {
  const Sql divisor = operands[1].as_double();
  const Sql quotient = sql("({} / {})", operands[0].as_double(), divisor);
  if (!operands[0].has(Scalar::real)) return Scalar::nullable(Scalar::real, quotient);
  // PostgreSQL would let NaN be divided by zero.
  return Scalar::nullable(
      Scalar::real, sql("CASE WHEN {} = 0 THEN 1 / {} ELSE {} END", divisor, divisor, quotient));
}

// PostgreSQL has no remainder of doubles.
Outcome modulo(const Operands& operands, const Sql& symbol) {
  if (operands[0].has(Scalar::real) || operands[1].has(Scalar::real)) return std::nullopt;
  Scalar result = combine_pair(operands[0], symbol, operands[1]);
  result.is_long = operands[0].is_long || operands[1].is_long;
  return result;
}

Outcome apply_to_doubles(const Operands& operands, const Sql& function) {
  Scalar result = operands[0];
  result.is_null = true;
  if (result.has(Scalar::real))
    result.parts[Scalar::real] = sql("{}({})", function, result.parts[Scalar::real]);
  return result;
}

Outcome absolute_value(const Operands& operands, const Sql& function) {
  Scalar result = *apply_to_doubles(operands, function);
  if (result.has(Scalar::whole))
    result.parts[Scalar::whole] = sql("abs({}::bigint)", result.parts[Scalar::whole]);
  return with_width(std::move(result), operands);
}

Outcome comparison(const Operands& operands, const Sql& relation) {
  return Scalar::certain(Scalar::boolean,
                         sql("({})", compare(operands[0], relation, operands[1]).superset()));
}

template <bool all>
Outcome connective(const Operands& operands, const Sql& /*symbol*/) {
  Predicate result = all;
  for (const Scalar& operand : operands) {
    result = all ? result && operand.is_truthy() : result || operand.is_truthy();
  }
  return Scalar::truth_of(result);
}

Outcome negation(const Operands& operands, const Sql& /*symbol*/) {
  return Scalar::truth_of(!operands[0].is_truthy());
}

// The operands are pairs of a condition and a result, and then the default if there is one.
Outcome first_case(const Operands& operands, const Sql& /*symbol*/) {
  std::vector<Branch> branches;
  for (size_t i = 0; i + 1 < operands.size(); i += 2) {
    branches.push_back({operands[i].is_truthy(), operands[i + 1]});
  }
  if (operands.size() % 2 == 0) {
    // With no default, it is an error for the last condition to be reached and to fail.
    Predicate& last = branches.back().condition;
    last = sql("1 / {}::integer = 1", as_boolean(last));
  }
  return choose(branches, operands.back());
}

Outcome first_value(const Operands& operands, const Sql& /*symbol*/) {
  std::vector<Branch> branches;
  for (const Scalar& operand : std::span(operands).first(operands.size() - 1)) {
    branches.push_back({operand.has_value(), operand});
  }
  return choose(branches, operands.back());
}

struct Row {
  std::string_view name;
  Outcome (*apply)(const Operands&, const Sql& symbol);
  std::string_view symbol;
};

constexpr Row rows[] = {
    {"$add", of_numbers<arithmetic>, "+"},
    {"$subtract", subtract, "-"},
    {"$multiply", of_numbers<arithmetic>, "*"},
    {"$divide", of_numbers<divide>},
    {"$mod", of_numbers<modulo>, "%"},
    {"$abs", of_numbers<absolute_value>, "abs"},
    {"$ceil", of_numbers<apply_to_doubles>, "ceil"},
    {"$floor", of_numbers<apply_to_doubles>, "floor"},
    {"$eq", comparison, "="},
    {"$ne", comparison, "<>"},
    {"$lt", comparison, "<"},
    {"$lte", comparison, "<="},
    {"$gt", comparison, ">"},
    {"$gte", comparison, ">="},
    {"$and", connective<true>},
    {"$or", connective<false>},
    {"$not", negation},
    {"$cond", first_case},
    {"$switch", first_case},
    {"$ifNull", first_value},
};

struct DatePart {
  std::string_view name;
  // With a {} wherever it needs the date.
  std::string_view formula;
  bool is_long = false;
};

// PostgreSQL has no year 0, so its earlier years are one lower than MongoDB's.
constexpr DatePart date_parts[] = {
    {"$year", "date_part('year', {})::integer + ({} < '0001-01-01')::integer"},
    {"$month", "date_part('month', {})::integer"},
    {"$dayOfMonth", "date_part('day', {})::integer"},
    {"$hour", "date_part('hour', {})::integer"},
    {"$minute", "date_part('minute', {})::integer"},
    {"$second", "date_part('milliseconds', {})::integer / 1000"},
    {"$millisecond", "date_part('milliseconds', {})::integer % 1000"},
    {"$dayOfYear", "date_part('doy', {})::integer"},
    {"$dayOfWeek", "date_part('dow', {})::integer + 1"},
    {"$week", "(date_part('doy', {}) + 6 - date_part('dow', {}))::integer / 7"},
    {"$isoWeekYear", "date_part('isoyear', {})::integer + ({} < '0001-01-01')::integer", true},
    {"$isoWeek", "date_part('week', {})::integer"},
    {"$isoDayOfWeek", "date_part('isodow', {})::integer"},
};

Outcome part_of_date(const DatePart& part, const Operands& operands) {
  // A second operand is a time zone.
  if (operands.size() > 1 || !operands[0].has_only({Scalar::date})) return std::nullopt;
  if (!operands[0].has(Scalar::date)) return Scalar::null();
  const Sql date = sql("({} AT TIME ZONE 'UTC')", operands[0].parts[Scalar::date]);
  const bool needs_it_twice = part.formula.find("{}") != part.formula.rfind("{}");
  Scalar result = Scalar::nullable(
      Scalar::whole, sql("({})", needs_it_twice ? Sql::compose(part.formula, {&date, &date})
                                                : Sql::compose(part.formula, {&date})));
  result.is_long = part.is_long;
  return result;
}

}  // namespace

std::optional<Scalar> apply_operator(std::string_view name, const std::vector<Scalar>& operands) {
  if (operands.empty()) return std::nullopt;
  for (const Row& row : rows) {
    if (row.name == name) return row.apply(operands, Sql::name(row.symbol));
  }
  for (const DatePart& part : date_parts) {
    if (part.name == name) return part_of_date(part, operands);
  }
  return std::nullopt;
}

}  // namespace shale::translator
