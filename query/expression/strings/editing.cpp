// Strings made of others: joined, split, trimmed, replaced in, or in one case.

#include <string>

#include "query/expression/coerce.hpp"
#include "query/expression/limits.hpp"
#include "query/expression/operator.hpp"
#include "query/expression/strings/utf8.hpp"
#include "query/regex.hpp"

namespace shale::query::expression {
namespace {

using namespace std::string_view_literals;

constexpr ErrorCode concat_needs_strings{16702};
constexpr ErrorCode split_input_not_a_string{40085};
constexpr ErrorCode delimiter_empty{40087};
constexpr ErrorCode trim_input_not_a_string{50699};
constexpr ErrorCode trim_chars_not_a_string{50700};
constexpr ErrorCode invalid_delimiter{51111};
constexpr ErrorCode delimiter_not_a_string{10503900};
constexpr ErrorCode find_not_a_string{10503901};
constexpr ErrorCode replacement_not_a_string{10503902};
constexpr ErrorCode replace_input_not_a_string{10503904};

constexpr std::string_view whitespace =
    " \t\n\v\f\r\0\u00A0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200A"sv;

void append(std::string& text, std::string_view more) {
  check_string_size(text.size() + more.size());
  text += more;
}

Value concat(const Operands& operands) {
  std::string joined;
  for (size_t i = 0; i < operands.size(); ++i) {
    const Value part = operands[i];
    if (part.is_nullish()) return Value::null();
    operands.check(i, part, Type::string, concat_needs_strings);
    append(joined, part.as_string());
  }
  return joined;
}

// $split and the replacing operators may have a regular expression as their second operand. An
// invalid one fails only when there is text to search.
std::any prepare_delimiter(const Expression& call) {
  const Expression& regex = call.operands[1];
  if (!regex.is_constant() || !regex.value.is(Type::regex)) return {};
  try {
    return Pattern(regex.value.as_regex().pattern, regex.value.as_regex().flags, invalid_delimiter);
  } catch (const Error&) {
    return {};
  }
}

// Calls `use` with the text before each of the first `most` matches, and the match's groups.
// Returns the text after the last.
template <typename Use>
std::string_view for_each_match(const Operands& operands, ValueView regex, std::string_view text,
                                size_t most, Use use) {
  const auto* prepared = operands.prepared<Pattern>();
  const Pattern pattern = prepared != nullptr ? *prepared
                                              : Pattern(regex.as_regex().pattern,
                                                        regex.as_regex().flags, invalid_delimiter);
  const Subject subject(text);
  size_t copied = 0;
  for (size_t from = 0; most > 0; --most) {
    operands.context().interrupt->check();
    const std::vector<std::string_view> groups = pattern.find(subject, from);
    if (groups.empty()) break;
    const size_t start = std::max<size_t>(groups[0].data() - text.data(), from);
    use(text.substr(copied, start - copied), groups);
    copied = std::min(start + groups[0].size(), text.size());
    if (start == text.size()) break;
    from = groups[0].empty() ? skip_characters(text, copied, 1) : copied;
  }
  return text.substr(copied);
}

// What the groups of a match capture goes between the parts.
Value split_at_matches(const Operands& operands, ValueView regex, std::string_view text) {
  ArrayBuilder parts;
  const std::string_view rest =
      for_each_match(operands, regex, text, npos,
                     [&](std::string_view before, const std::vector<std::string_view>& groups) {
                       parts.add(before);
                       for (size_t i = 1; i < groups.size(); ++i)
                         parts.add(groups[i].empty() ? ""sv : groups[i]);
                       check_result_size(operands.name(), parts.size());
                     });
  return parts.add(rest).finish();
}

Value split(const Operands& operands) {
  const Value input = operands[0];
  const Value separator = operands[1];
  if (input.is_nullish() || separator.is_nullish()) return Value::null();
  operands.check(0, input, Type::string, split_input_not_a_string);
  operands.check(1, separator, {Type::string, Type::regex}, delimiter_not_a_string);
  if (separator.is(Type::regex)) return split_at_matches(operands, separator, input.as_string());
  const std::string_view delimiter = separator.as_string();
  if (delimiter.empty()) fail(delimiter_empty, "$split requires a non-empty separator");
  ArrayBuilder parts;
  std::string_view rest = input.as_string();
  for (size_t found = rest.find(delimiter); found != npos; found = rest.find(delimiter)) {
    parts.add(rest.substr(0, found));
    rest.remove_prefix(found + delimiter.size());
  }
  return parts.add(rest).finish();
}

// Only ASCII letters have a case here.
template <char From, char To>
std::string recased(ValueView value) {
  std::string text = coerce_to_string(value);
  for (char& letter : text) {
    if (letter >= From && letter < From + 26) letter = static_cast<char>(letter - From + To);
  }
  return text;
}

template <char From, char To>
Value recase(const Operands& operands) {
  return recased<From, To>(operands[0]);
}

Value compare_ignoring_case(const Operands& operands) {
  const std::string left = recased<'a', 'A'>(operands[0]);
  const int order = left.compare(recased<'a', 'A'>(operands[1]));
  return (order > 0) - (order < 0);
}

// In UTF-8 one character is never found inside another, so `characters` can be searched as bytes.
std::string_view trim_start(std::string_view text, std::string_view characters) {
  while (!text.empty()) {
    const size_t size = skip_characters(text, 0, 1);
    if (characters.find(text.substr(0, size)) == npos) break;
    text.remove_prefix(size);
  }
  return text;
}

std::string_view trim_end(std::string_view text, std::string_view characters) {
  while (!text.empty()) {
    size_t last = text.size() - 1;
    while (last > 0 && is_continuation(text[last])) --last;
    if (characters.find(text.substr(last)) == npos) break;
    text = text.substr(0, last);
  }
  return text;
}

std::string_view trim_both(std::string_view text, std::string_view characters) {
  return trim_end(trim_start(text, characters), characters);
}

template <auto Trim>
Value trim(const Operands& operands) {
  const Value input = operands[0];
  if (input.is_nullish()) return Value::null();
  operands.check(0, input, Type::string, trim_input_not_a_string);
  if (!operands.has(1)) return Trim(input.as_string(), whitespace);
  const Value characters = operands[1];
  if (characters.is_nullish()) return Value::null();
  operands.check(1, characters, Type::string, trim_chars_not_a_string);
  return Trim(input.as_string(), characters.as_string());
}

// The empty string is found before each character, and at the end.
std::string replaced(std::string_view text, std::string_view find, std::string_view replacement,
                     size_t most) {
  std::string result;
  size_t copied = 0;
  for (size_t found = text.find(find); found != npos && most > 0; --most) {
    append(result, text.substr(copied, found - copied));
    append(result, replacement);
    copied = found + find.size();
    if (copied == text.size()) break;
    found = find.empty() ? skip_characters(text, copied, 1) : text.find(find, copied);
  }
  append(result, text.substr(copied));
  return result;
}

template <size_t Most>
Value replace(const Operands& operands) {
  const Value input = operands[0];
  const Value find = operands[1];
  const Value replacement = operands[2];
  const auto check = [&](size_t position, ValueView value, TypeSet types, ErrorCode wrong_type) {
    if (!value.is_nullish()) operands.check(position, value, types, wrong_type);
  };
  check(0, input, Type::string, replace_input_not_a_string);
  check(1, find, {Type::string, Type::regex}, find_not_a_string);
  check(2, replacement, Type::string, replacement_not_a_string);
  if (input.is_nullish() || find.is_nullish() || replacement.is_nullish()) return Value::null();
  if (find.is_string()) {
    return replaced(input.as_string(), find.as_string(), replacement.as_string(), Most);
  }
  std::string result;
  const std::string_view rest =
      for_each_match(operands, find, input.as_string(), Most,
                     [&](std::string_view before, const auto& /*groups*/) {
                       append(result, before);
                       append(result, replacement.as_string());
                     });
  append(result, rest);
  return result;
}

}  // namespace

Family string_editing_operators() {
  const Signature trimming = named({.not_object{50696}, .unknown_name{50694}},
                                   {required("input", {50695}), optional("chars")});
  const Signature replacing = named(
      {.not_object{51751}, .unknown_name{51750}},
      {required("input", {51749}), required("find", {51748}), required("replacement", {51747})});
  return {
      {"$concat", variadic(), concat},
      {"$split", exactly(2), split, prepare_delimiter},
      {"$toLower", exactly(1), recase<'A', 'a'>},
      {"$toUpper", exactly(1), recase<'a', 'A'>},
      {"$strcasecmp", exactly(2), compare_ignoring_case},
      {"$trim", trimming, trim<trim_both>},
      {"$ltrim", trimming, trim<trim_start>},
      {"$rtrim", trimming, trim<trim_end>},
      {"$replaceOne", replacing, replace<1>, prepare_delimiter},
      {"$replaceAll", replacing, replace<npos>, prepare_delimiter},
  };
}

}  // namespace shale::query::expression
