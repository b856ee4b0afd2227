#include "translator/scalar_condition.hpp"

#include <algorithm>
#include <limits>

#include "document/compare.hpp"
#include "document/number.hpp"
#include "document/utf8.hpp"
#include "query/regex.hpp"

namespace shale::translator {
namespace {

using Kind = query::Condition::Kind;

struct Target {
  Sql column;
  ColumnType type;
  const query::Collator* collator;

  bool has_rank_of(ValueView value) const {
    return document::type_rank(value.type()) == document::type_rank(mapper::facts(type).bson_type);
  }
  bool may_be_nan() const { return type == ColumnType::float64 || type == ColumnType::decimal; }
  Predicate is_set() const { return sql("{} IS NOT NULL", column); }
  Predicate undecided() const { return is_set() && Predicate::unknown(); }
};

// A value that the column can hold, with no other such value between it and `operand`, which has
// the column's rank. Nothing if there is none to compare with.
std::optional<Value> nearest(ColumnType type, ValueView operand) {
  using Int = std::numeric_limits<int32_t>;
  switch (type) {
    case ColumnType::int32:
      return static_cast<int32_t>(
          std::clamp<int64_t>(document::to_int64_saturated(operand), Int::min(), Int::max()));
    case ColumnType::int64: return document::to_int64_saturated(operand);
    case ColumnType::float64: return document::to_double(operand);
    case ColumnType::decimal: return document::to_exact_decimal(operand);
    case ColumnType::date:
      return Value::date(std::clamp(operand.as_date(), mapper::earliest_date, mapper::latest_date));
    default: {
      Value value = type == ColumnType::text ? Value(operand.as_string()) : Value(operand);
      if (mapper::column_type_for(value) != type) return std::nullopt;
      return value;
    }
  }
}

// PostgreSQL, like MongoDB, finds NaN equal to NaN.
Predicate is_one_of(const Target& target, const std::vector<ValueView>& operands) {
  std::vector<Value> values;
  for (const ValueView operand : operands) {
    if (target.type == ColumnType::text && target.collator != nullptr &&
        target.has_rank_of(operand)) {
      return target.undecided();
    }
    if (auto value = equivalent_in(target.type, operand)) values.push_back(std::move(*value));
  }
  if (values.empty()) return false;
  if (target.type == ColumnType::null) return target.is_set();
  if (values.size() == 1) return sql("{} = {}", target.column, Sql::value(target.type, values[0]));
  ArrayParameter array(target.type);
  for (const Value& value : values) array.add(value);
  return sql("{} = ANY({})", target.column, array.finish());
}

Predicate is_in_range(const Target& target, Kind kind, ValueView operand) {
  if (!target.has_rank_of(operand)) return false;
  const bool above = kind == Kind::greater || kind == Kind::greater_or_equal;
  bool inclusive = kind == Kind::less_or_equal || kind == Kind::greater_or_equal;
  // Nothing is above or below these.
  if (operand.is_null() || document::is_nan(operand)) {
    return inclusive ? is_one_of(target, {operand}) : false;
  }
  const std::optional<Value> bound = nearest(target.type, operand);
  // Binary values order by their length first.
  if (!bound || operand.is(Type::binary) || (target.type == ColumnType::text && target.collator)) {
    return target.undecided();
  }
  if (const int order = document::compare(*bound, operand); order != 0) {
    inclusive = (order > 0) == above;
  }
  const Sql relation = Sql::name(above ? (inclusive ? ">=" : ">") : (inclusive ? "<=" : "<"));
  const Predicate in_range =
      sql("{} {} {}", target.column, relation, Sql::value(target.type, *bound));
  // PostgreSQL puts NaN above all numbers.
  return above && target.may_be_nan() ? in_range && sql("{} <> 'NaN'", target.column) : in_range;
}

// Under COLLATE "C", ILIKE folds only ASCII, so any character may stand for one that folds further.
Predicate matches_regex(const Target& target, document::Regex regex) {
  if (target.type != ColumnType::text) return false;
  const query::LiteralPart part = query::literal_part(regex);
  if (part.text.empty() || !mapper::column_type_for(Value(part.text))) return target.undecided();
  std::string pattern = part.is_at_start ? "" : "%";
  bool is_exact = part.sufficient;
  for (const char c : part.text) {
    if (part.ignores_case && ((c & 0x80) != 0 || query::folds_beyond_ascii(c))) {
      if (!document::is_continuation(c)) pattern += '_';
      is_exact = false;
      continue;
    }
    if (c == '%' || c == '_' || c == '\\') pattern += '\\';
    pattern += c;
  }
  const Predicate has_part =
      sql("{} {} {}", target.column, part.ignores_case ? Sql("ILIKE") : Sql("LIKE"),
          Sql::text(pattern + '%'));
  return is_exact ? has_part : has_part && Predicate::unknown();
}

}  // namespace

bool is_comparison(Kind kind) {
  return kind >= Kind::equal && kind <= Kind::in;
}

std::vector<ValueView> operands_of(const query::Condition& test) {
  if (test.kind != Kind::in) return {test.operand};
  std::vector<ValueView> operands;
  for (const Element element : test.operand.as_document()) operands.push_back(element.value);
  return operands;
}

bool compares_with(const query::Condition& test, TypeSet types) {
  if (test.kind != Kind::in) return is_comparison(test.kind) && types.contains(test.operand.type());
  const DocView operands = test.operand.as_document();
  return std::any_of(operands.begin(), operands.end(),
                     [&](const Element& element) { return types.contains(element.value.type()); });
}

bool matches_missing(const query::Condition& test) {
  return test.kind != Kind::less && test.kind != Kind::greater && compares_with(test, Type::null);
}

bool crosses_types(const query::Condition& test) {
  return compares_with(test, {Type::min_key, Type::max_key, Type::undefined});
}

std::optional<Value> equivalent_in(ColumnType type, ValueView operand) {
  if (!Target{.type = type}.has_rank_of(operand)) return std::nullopt;
  std::optional<Value> value = nearest(type, operand);
  return value && document::equal(*value, operand) ? value : std::nullopt;
}

Predicate test_column(const query::Condition& test, const Sql& column, ColumnType type,
                      const query::Collator* collator) {
  const Target target{column, type, collator};
  switch (test.kind) {
    case Kind::equal:
    case Kind::in: return is_one_of(target, operands_of(test));
    case Kind::type:
      return test.types.contains(mapper::facts(target.type).bson_type) ? target.is_set() : false;
    case Kind::regex: return matches_regex(target, test.operand.as_regex());
    default: return is_in_range(target, test.kind, test.operand);
  }
}

}  // namespace shale::translator
