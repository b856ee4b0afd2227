#pragma once

#include <span>
#include <string_view>

#include "query/match/schema/schema.hpp"

namespace shale::query::match {

// A keyword as it is written in a schema.
struct KeywordUse {
  std::string_view name;
  ValueView argument;
  DocView schema;
};

struct Keyword {
  std::string_view name;
  // Of its argument.
  TypeSet takes;
  // Values of other types obey it.
  TypeSet applies_to;
  // Returns no check if the keyword forbids nothing by itself.
  Check (*compile)(const KeywordUse& use);
};

// Each family is in the order in which MongoDB reports failures, and so are the families.
std::span<const Keyword> scalar_keywords();
std::span<const Keyword> array_keywords();
std::span<const Keyword> object_keywords();
std::span<const Keyword> general_keywords();
std::span<const Keyword> encryption_keywords();

// A subschema that is a part of the keyword's argument.
Schema parse_subschema(const KeywordUse& use, ValueView spec);
// The subschemas in an array.
std::vector<Schema> parse_subschemas(const KeywordUse& use);
// A non-empty array of different strings.
std::vector<std::string_view> parse_names(const KeywordUse& use, ValueView names);

// The argument of minLength, maxItems and their like.
class CountLimit {
 public:
  explicit CountLimit(const KeywordUse& use);
  bool allows(size_t count) const { return is_minimum_ ? count >= limit_ : count <= limit_; }

 private:
  bool is_minimum_;
  size_t limit_;
};

// The usual account of a failure: specifiedAs, reason and consideredValue. Returns false.
bool reject(DocBuilder* why, const KeywordUse& use, std::string_view reason, ValueView considered);
void add_specified_as(DocBuilder& why, const KeywordUse& use);

// Equal exactly for values that JSON Schema finds equal: the order of an object's fields does not
// count, and no collation applies.
std::string json_equality_key(ValueView value);

}  // namespace shale::query::match
