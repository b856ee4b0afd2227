#include "query/match/schema/schema.hpp"

#include <algorithm>

#include "document/number.hpp"
#include "document/ordered_key.hpp"
#include "document/text.hpp"
#include "query/match/schema/keywords.hpp"

namespace shale::query::match {
namespace {

const std::vector<const Keyword*>& all_keywords() {
  static const auto keywords = [] {
    std::vector<const Keyword*> all;
    for (const auto family : {scalar_keywords(), array_keywords(), object_keywords(),
                              general_keywords(), encryption_keywords()}) {
      for (const Keyword& keyword : family) all.push_back(&keyword);
    }
    return all;
  }();
  return keywords;
}

const Keyword& keyword_named(std::string_view name) {
  for (const Keyword* keyword : all_keywords()) {
    if (keyword->name == name) return *keyword;
  }
  for (const std::string_view unsupported :
       {"$ref", "$schema", "default", "definitions", "format", "id"}) {
    if (name == unsupported) {
      fail(code::failed_to_parse, "$jsonSchema keyword '{}' is not currently supported", name);
    }
  }
  fail(code::failed_to_parse, "Unknown $jsonSchema keyword: {}", name);
}

// Checks the names and the types, so that a keyword may rely on those of its siblings.
void check_keywords(DocView spec) {
  std::vector<const Keyword*> seen;
  for (const auto [name, argument] : spec) {
    const Keyword& keyword = keyword_named(name);
    if (std::find(seen.begin(), seen.end(), &keyword) != seen.end()) {
      fail(code::failed_to_parse, "Duplicate $jsonSchema keyword: {}", name);
    }
    seen.push_back(&keyword);
    if (!keyword.takes.contains(argument.type())) {
      fail(code::type_mismatch, "$jsonSchema keyword '{}' must be of type {}, but found {}", name,
           keyword.takes.names(), type_name(argument.type()));
    }
  }
}

}  // namespace

Schema::Schema(DocView spec) : spec_(spec) {
  check_keywords(spec);
  for (const Keyword* keyword : all_keywords()) {
    const ValueView argument = spec[keyword->name];
    if (argument.is_missing() || keyword->compile == nullptr) continue;
    Check check = keyword->compile({keyword->name, argument, spec});
    if (check) rules_.push_back({keyword, std::move(check)});
  }
}

bool Schema::accepts(ValueView value) const {
  return std::all_of(rules_.begin(), rules_.end(), [&](const Rule& rule) {
    return !rule.keyword->applies_to.contains(value.type()) || rule.check(value, nullptr);
  });
}

Value Schema::failures(ValueView value) const {
  ArrayBuilder failures;
  for (const auto& [keyword, check] : rules_) {
    if (!keyword->applies_to.contains(value.type())) continue;
    DocBuilder why;
    why.add("operatorName", keyword->name);
    if (!check(value, &why)) failures.add(why.finish());
  }
  return failures.finish();
}

void Schema::add_annotations(DocBuilder& details) const {
  details.add("title", spec_["title"]).add("description", spec_["description"]);
}

Schema parse_subschema(const KeywordUse& use, ValueView spec) {
  if (!spec.is_object()) {
    fail(code::type_mismatch, "$jsonSchema keyword '{}' needs each schema to be an object, not {}",
         use.name, type_name(spec.type()));
  }
  return Schema(spec.as_document());
}

std::vector<Schema> parse_subschemas(const KeywordUse& use) {
  std::vector<Schema> schemas;
  for (const auto [key, spec] : use.argument.as_document()) {
    schemas.push_back(parse_subschema(use, spec));
  }
  return schemas;
}

std::vector<std::string_view> parse_names(const KeywordUse& use, ValueView names) {
  std::vector<std::string_view> result;
  for (const auto [key, name] : names.as_document()) {
    if (!name.is_string()) {
      fail(code::type_mismatch, "$jsonSchema keyword '{}' needs an array of strings, but found {}",
           use.name, type_name(name.type()));
    }
    result.push_back(name.as_string());
  }
  if (result.empty()) {
    fail(code::failed_to_parse, "$jsonSchema keyword '{}' cannot have an empty array", use.name);
  }
  std::sort(result.begin(), result.end());
  if (const auto twin = std::adjacent_find(result.begin(), result.end()); twin != result.end()) {
    fail(code::failed_to_parse, "$jsonSchema keyword '{}' has a duplicate value: {}", use.name,
         *twin);
  }
  return result;
}

CountLimit::CountLimit(const KeywordUse& use) : is_minimum_(use.name.starts_with("min")) {
  const auto limit = exact_int64(use.argument);
  if (!limit || *limit < 0) {
    fail(code::failed_to_parse, "Expected a non-negative integer in: {}: {}", use.name,
         describe(use.argument));
  }
  limit_ = static_cast<size_t>(*limit);
}

void add_specified_as(DocBuilder& why, const KeywordUse& use) {
  why.open("specifiedAs").add(use.name, use.argument);
  if (use.name == "minimum") why.add("exclusiveMinimum", use.schema["exclusiveMinimum"]);
  if (use.name == "maximum") why.add("exclusiveMaximum", use.schema["exclusiveMaximum"]);
  why.close();
}

bool reject(DocBuilder* why, const KeywordUse& use, std::string_view reason, ValueView considered) {
  if (why != nullptr) {
    add_specified_as(*why, use);
    why->add("reason", reason).add("consideredValue", considered);
  }
  return false;
}

std::string json_equality_key(ValueView value) {
  if (!value.is_container()) return document::ordered_key(value);
  std::vector<std::string> parts;
  for (const auto [key, part] : value.as_document()) {
    parts.push_back(document::ordered_key(Value(key)) + json_equality_key(part));
  }
  std::sort(parts.begin(), parts.end());
  std::string key = document::rank_begin_key(value.type());
  for (const std::string& part : parts) key += part;
  return key + '\0';
}

}  // namespace shale::query::match
