#include <algorithm>

#include "document/number.hpp"
#include "document/utf8.hpp"
#include "query/match/matcher.hpp"
#include "query/match/schema/keywords.hpp"
#include "query/numeric/arithmetic.hpp"
#include "query/regex.hpp"

namespace shale::query::match {
namespace {

using Kind = Condition::Kind;

constexpr ErrorCode invalid_pattern{51091};

Check pattern(const KeywordUse& use) {
  return [use, pattern = Pattern(use.argument.as_string(), "", invalid_pattern)](ValueView text,
                                                                                 DocBuilder* why) {
    return pattern.matches(text.as_string()) ||
           reject(why, use, "regular expression did not match", text);
  };
}

Check length(const KeywordUse& use) {
  return [use, limit = CountLimit(use)](ValueView value, DocBuilder* why) {
    const std::string_view text = value.as_string();
    const auto starts_character = [](char byte) { return !document::is_continuation(byte); };
    return limit.allows(std::count_if(text.begin(), text.end(), starts_character)) ||
           reject(why, use, "specified string length was not satisfied", value);
  };
}

// In decimal arithmetic, so that 0.3 is a multiple of 0.1.
Check multiple_of(const KeywordUse& use) {
  if (!compares(Kind::greater, use.argument, Value(0), nullptr)) {
    fail(code::failed_to_parse, "$jsonSchema keyword 'multipleOf' must have a positive value");
  }
  if (is_infinite(use.argument)) fail(code::bad_value, "divisor cannot be infinite");
  return [use, divisor = Value(numeric::to_decimal(use.argument))](ValueView number,
                                                                   DocBuilder* why) {
    return !is_truthy(numeric::remainder(number, divisor)) ||
           reject(why, use, "considered value is not a multiple of the specified value", number);
  };
}

Check bound(const KeywordUse& use, Kind comparison) {
  return [use, comparison](ValueView number, DocBuilder* why) {
    return compares(comparison, number, use.argument, nullptr) ||
           reject(why, use, "comparison failed", number);
  };
}

Check maximum(const KeywordUse& use) {
  return bound(use, is_truthy(use.schema["exclusiveMaximum"]) ? Kind::less : Kind::less_or_equal);
}

Check minimum(const KeywordUse& use) {
  const bool exclusive = is_truthy(use.schema["exclusiveMinimum"]);
  return bound(use, exclusive ? Kind::greater : Kind::greater_or_equal);
}

Check exclusive(const KeywordUse& use) {
  const std::string_view needed = use.name == "exclusiveMinimum" ? "minimum" : "maximum";
  if (!use.schema.contains(needed)) {
    fail(code::failed_to_parse, "$jsonSchema keyword '{}' must be present if {} is present", needed,
         use.name);
  }
  return nullptr;
}

constexpr TypeSet numbers = TypeSet::numbers();

constexpr Keyword scalar_rows[] = {
    {"pattern", Type::string, Type::string, pattern},
    {"maxLength", TypeSet::any(), Type::string, length},
    {"minLength", TypeSet::any(), Type::string, length},
    {"multipleOf", numbers, numbers, multiple_of},
    {"maximum", numbers, numbers, maximum},
    {"exclusiveMaximum", Type::boolean, numbers, exclusive},
    {"minimum", numbers, numbers, minimum},
    {"exclusiveMinimum", Type::boolean, numbers, exclusive},
};

}  // namespace

std::span<const Keyword> scalar_keywords() {
  return scalar_rows;
}

}  // namespace shale::query::match
