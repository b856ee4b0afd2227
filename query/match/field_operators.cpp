#include <algorithm>

#include "document/number.hpp"
#include "document/text.hpp"
#include "query/geo/area_test.hpp"
#include "query/geo/near.hpp"
#include "query/match/conditions.hpp"
#include "query/match/parser.hpp"

namespace shale::query::match {
namespace {

using Kind = Condition::Kind;

constexpr ErrorCode flags_after_options{51074};
constexpr ErrorCode options_after_flags{51075};
constexpr ErrorCode near_not_allowed{5626500};

// One operator of {path: {name: operand, ...}}.
struct Use {
  const Path& path;
  std::string_view name;
  ValueView operand;
  DocView siblings;
  const Scope& scope;
};

struct FieldOperator {
  std::string_view name;
  Condition (*parse)(const Use& use);
};

const FieldOperator* find_field_operator(std::string_view name);

void require_array(const Use& use) {
  if (!use.operand.is_array()) fail(code::bad_value, "{} needs an array", use.name);
}

template <Kind kind>
Condition parse_comparison(const Use& use) {
  return comparison(kind, use.path, use.scope.keep(use.operand));
}

Condition parse_ne(const Use& use) {
  if (use.operand.is(Type::regex)) fail(code::bad_value, "Can't have regex as arg to $ne.");
  return negation(parse_comparison<Kind::equal>(use));
}

Condition parse_in(const Use& use) {
  require_array(use);
  return in_condition(use.path, use.scope.keep(use.operand), use.scope.context);
}

Condition parse_nin(const Use& use) {
  return negation(parse_in(use));
}

Condition parse_not(const Use& use) {
  if (use.operand.is(Type::regex)) {
    return negation(regex_condition(use.path, use.operand.as_regex()));
  }
  if (!use.operand.is_object()) fail(code::bad_value, "$not argument must be a regex or an object");
  const DocView operators = use.operand.as_document();
  if (operators.empty()) fail(code::bad_value, "$not argument must be a non-empty object");
  return negation(parse_field_operators(use.path, operators, use.scope));
}

Condition parse_exists(const Use& use) {
  Condition exists{.kind = Kind::exists, .path = use.path};
  return is_truthy(use.operand) ? exists : negation(exists);
}

TypeSet parse_one_type(ValueView value) {
  if (value.is_string()) return types_named(value.as_string());
  if (!value.is_number()) {
    fail(code::type_mismatch, "type must be represented as a number or a string");
  }
  const auto number = exact_int32(value);
  const auto type = number ? document::type_numbered(*number) : std::nullopt;
  if (!type) fail(code::bad_value, "Invalid numerical type code: {}", describe(value));
  return *type;
}

Condition parse_type(const Use& use) {
  TypeSet types;
  if (use.operand.is_array()) {
    for (const auto [key, value] : use.operand.as_document()) types = types | parse_one_type(value);
  } else {
    types = parse_one_type(use.operand);
  }
  if (types.empty()) {
    fail(code::failed_to_parse, "{} must match at least one type", use.path.dotted());
  }
  return {.kind = Kind::type, .path = use.path, .types = types};
}

Condition parse_size(const Use& use) {
  const auto size = exact_int32(use.operand);
  if (!size || *size < 0) {
    fail(code::bad_value, "Failed to parse $size. Expected a non-negative 32-bit integer in: {}",
         describe(use.operand));
  }
  return {.kind = Kind::size, .path = use.path, .operand = *size};
}

// Whether an $elemMatch tests each element itself, as {$gt: 1} does, rather than its fields.
bool tests_whole_element(DocView spec) {
  const std::string_view first = spec.front().key;
  if (!first.starts_with('$') || is_clause_operator(first)) return false;
  return std::none_of(spec.begin(), spec.end(),
                      [](Element field) { return is_db_ref_key(field.key); });
}

Condition parse_elem_match(const Use& use) {
  if (!use.operand.is_object()) fail(code::bad_value, "$elemMatch needs an Object");
  const DocView spec = use.operand.as_document();
  Scope inner = use.scope;
  inner.at_top = false;
  const bool whole = tests_whole_element(spec);
  Condition result{.kind = whole ? Kind::element_value : Kind::element_fields, .path = use.path};
  result.children.push_back(whole ? parse_field_operators(Path(), spec, inner)
                                  : parse_clauses(spec, inner));
  return result;
}

Condition parse_all(const Use& use) {
  require_array(use);
  const auto first_of = [](ValueView value) {
    return value.is_object() ? value.as_document().front() : Element();
  };
  const DocView list = use.operand.as_document();
  if (list.empty()) return always(false);
  const bool of_elem_matches = first_of(list.front().value).key == "$elemMatch";

  std::vector<Condition> parts;
  for (const auto [key, value] : list) {
    const Element first = first_of(value);
    if (of_elem_matches) {
      if (first.key != "$elemMatch") fail(code::bad_value, "$all/$elemMatch has to be consistent");
      parts.push_back(parse_elem_match({use.path, first.key, first.value, {}, use.scope}));
    } else {
      if (find_field_operator(first.key) != nullptr) {
        fail(code::bad_value, "no $ expressions in $all");
      }
      parts.push_back(value_condition(use.path, use.scope.keep(value)));
    }
  }
  return all_of(std::move(parts));
}

// Reads $options too. Flags may come from either, and the code tells which of two came second.
Condition parse_regex(const Use& use) {
  document::Regex regex;
  const auto set_flags = [&](std::string_view flags, ErrorCode conflict) {
    if (!regex.flags.empty()) fail(conflict, "options set in both $regex and $options");
    regex.flags = flags;
  };
  for (const auto [name, value] : use.siblings) {
    if (name == "$options") {
      if (!value.is_string()) fail(code::bad_value, "$options has to be a string");
      set_flags(value.as_string(), options_after_flags);
    } else if (name == "$regex" && value.is(Type::regex)) {
      regex.pattern = value.as_regex().pattern;
      if (!value.as_regex().flags.empty()) set_flags(value.as_regex().flags, flags_after_options);
    } else if (name == "$regex") {
      if (!value.is_string()) fail(code::bad_value, "$regex has to be a string");
      regex.pattern = value.as_string();
    }
  }
  return regex_condition(use.path, regex);
}

Condition parse_options(const Use& use) {
  if (!use.siblings.contains("$regex")) fail(code::bad_value, "$options needs a $regex");
  return always(true);
}

Condition parse_mod(const Use& use) {
  return mod_condition(use.path, use.operand);
}

template <BitsQuestion question>
Condition parse_bits(const Use& use) {
  return bits_condition(use.path, {use.name, use.operand}, question);
}

template <geo::AreaTest::Relation relation>
Condition parse_area(const Use& use) {
  if (use.siblings.count() > 1) fail(code::bad_value, "{} allows no operator beside it", use.name);
  return {.kind = Kind::other,
          .path = use.path,
          .operand = use.scope.keep(use.siblings.as_value()),
          .test = std::make_shared<geo::AreaTest>(relation, use.operand)};
}

// It takes its siblings, such as $maxDistance, as its own options.
Condition parse_near(const Use& use) {
  if (use.siblings.front().key != use.name ||
      !(use.operand.is_object() || use.operand.is_array())) {
    fail(code::bad_value, "{} must be a field's first operator, with an array or object", use.name);
  }
  if (use.scope.use != FilterUse::query) {
    fail(near_not_allowed, "$geoNear, $near, and $nearSphere are not allowed in this context");
  }
  return {.kind = Kind::other, .test = std::make_shared<geo::Near>(use.path, use.siblings)};
}

constexpr FieldOperator field_operators[] = {
    {"$eq", parse_comparison<Kind::equal>},
    {"$gt", parse_comparison<Kind::greater>},
    {"$gte", parse_comparison<Kind::greater_or_equal>},
    {"$lt", parse_comparison<Kind::less>},
    {"$lte", parse_comparison<Kind::less_or_equal>},
    {"$ne", parse_ne},
    {"$in", parse_in},
    {"$nin", parse_nin},
    {"$not", parse_not},
    {"$exists", parse_exists},
    {"$type", parse_type},
    {"$size", parse_size},
    {"$elemMatch", parse_elem_match},
    {"$all", parse_all},
    {"$regex", parse_regex},
    {"$options", parse_options},
    {"$mod", parse_mod},
    {"$bitsAllSet", parse_bits<BitsQuestion{.of_all = true, .are_set = true}>},
    {"$bitsAllClear", parse_bits<BitsQuestion{.of_all = true, .are_set = false}>},
    {"$bitsAnySet", parse_bits<BitsQuestion{.of_all = false, .are_set = true}>},
    {"$bitsAnyClear", parse_bits<BitsQuestion{.of_all = false, .are_set = false}>},
    {"$geoWithin", parse_area<geo::AreaTest::Relation::within>},
    {"$within", parse_area<geo::AreaTest::Relation::within>},
    {"$geoIntersects", parse_area<geo::AreaTest::Relation::intersects>},
    {"$near", parse_near},
    {"$nearSphere", parse_near},
    {"$geoNear", parse_near},
};

const FieldOperator* find_field_operator(std::string_view name) {
  for (const FieldOperator& row : field_operators) {
    if (row.name == name) return &row;
  }
  return nullptr;
}

}  // namespace

Condition parse_field_operators(const Path& path, DocView operators, const Scope& scope) {
  std::vector<Condition> conditions;
  for (const auto [name, operand] : operators) {
    const FieldOperator* row = find_field_operator(name);
    if (row == nullptr) fail(code::bad_value, "unknown operator: {}", name);
    conditions.push_back(row->parse({path, name, operand, operators, scope}));
    if (geo::is_near_operator(name)) break;
  }
  return all_of(std::move(conditions));
}

}  // namespace shale::query::match
