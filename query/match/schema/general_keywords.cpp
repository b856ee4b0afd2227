// The keywords that apply to values of every type.

#include <algorithm>
#include <unordered_set>

#include "query/match/conditions.hpp"
#include "query/match/schema/keywords.hpp"

namespace shale::query::match {
namespace {

void list_unsatisfied(const std::vector<Schema>& schemas, ValueView value, DocBuilder& why) {
  ArrayBuilder entries;
  for (size_t i = 0; i < schemas.size(); ++i) {
    if (schemas[i].accepts(value)) continue;
    DocBuilder entry;
    schemas[i].add_annotations(entry.add("index", static_cast<int32_t>(i)));
    entries.add(entry.add("details", schemas[i].failures(value)).finish());
  }
  why.add("schemasNotSatisfied", entries.finish());
}

void list_satisfied(const std::vector<Schema>& schemas, ValueView value, DocBuilder& why) {
  ArrayBuilder indexes;
  for (size_t i = 0; i < schemas.size(); ++i) {
    if (schemas[i].accepts(value)) indexes.add(static_cast<int32_t>(i));
  }
  why.add("reason", "more than one subschema matched");
  why.add("matchingSchemaIndexes", indexes.finish());
}

// allOf, anyOf and oneOf bound how many of their schemas accept a value.
Check combination(const KeywordUse& use) {
  std::vector<Schema> schemas = parse_subschemas(use);
  if (schemas.empty()) {
    fail(code::bad_value, "$jsonSchema keyword '{}' must be a nonempty array", use.name);
  }
  const size_t least = use.name == "allOf" ? schemas.size() : 1;
  const size_t most = use.name == "oneOf" ? 1 : schemas.size();
  return [schemas = std::move(schemas), least, most](ValueView value, DocBuilder* why) {
    const size_t accepting =
        std::count_if(schemas.begin(), schemas.end(),
                      [&](const Schema& schema) { return schema.accepts(value); });
    if (accepting >= least && accepting <= most) return true;
    if (why != nullptr)
      (accepting < least ? list_unsatisfied : list_satisfied)(schemas, value, *why);
    return false;
  };
}

Check negated(const KeywordUse& use) {
  return [schema = parse_subschema(use, use.argument)](ValueView value, DocBuilder* why) {
    if (!schema.accepts(value)) return true;
    if (why != nullptr) why->add("reason", "child expression matched");
    return false;
  };
}

Check enumeration(const KeywordUse& use) {
  std::unordered_set<std::string> keys;
  for (const auto [index, value] : use.argument.as_document()) {
    if (!keys.insert(json_equality_key(value)).second) {
      fail(code::failed_to_parse,
           "$jsonSchema keyword 'enum' array cannot contain duplicate values.");
    }
  }
  if (keys.empty())
    fail(code::failed_to_parse, "$jsonSchema keyword 'enum' cannot be an empty array");
  return [use, keys = std::move(keys)](ValueView value, DocBuilder* why) {
    return keys.contains(json_equality_key(value)) ||
           reject(why, use, "value was not found in enum", value);
  };
}

TypeSet parse_type_name(const KeywordUse& use, std::string_view name) {
  if (name == "integer") {
    fail(code::failed_to_parse, "$jsonSchema type 'integer' is not currently supported.");
  }
  if (use.name == "bsonType") return types_named(name);
  if (name == "boolean") return Type::boolean;
  for (const std::string_view shared : {"object", "array", "number", "string", "null"}) {
    if (name == shared) return types_named(name);
  }
  fail(code::bad_value, "Unknown type name alias: {}", name);
}

Check type(const KeywordUse& use) {
  if (use.schema.contains("type") && use.schema.contains("bsonType")) {
    fail(code::failed_to_parse, "Cannot specify both $jsonSchema keywords 'type' and 'bsonType'");
  }
  const auto names = use.argument.is_array() ? parse_names(use, use.argument)
                                             : std::vector{use.argument.as_string()};
  TypeSet types;
  for (const std::string_view name : names) types = types | parse_type_name(use, name);
  return [use, types](ValueView value, DocBuilder* why) {
    if (types.contains(value.type())) return true;
    reject(why, use, "type did not match", value);
    if (why != nullptr) why->add("consideredType", type_name(value.type()));
    return false;
  };
}

constexpr Keyword general_rows[] = {
    {"allOf", Type::array, TypeSet::any(), combination},
    {"anyOf", Type::array, TypeSet::any(), combination},
    {"oneOf", Type::array, TypeSet::any(), combination},
    {"not", Type::object, TypeSet::any(), negated},
    {"enum", Type::array, TypeSet::any(), enumeration},
    {"type", {Type::string, Type::array}, TypeSet::any(), type},
    {"bsonType", {Type::string, Type::array}, TypeSet::any(), type},
    {"title", Type::string, TypeSet::any(), nullptr},
    {"description", Type::string, TypeSet::any(), nullptr},
};

}  // namespace

std::span<const Keyword> general_keywords() {
  return general_rows;
}

}  // namespace shale::query::match
