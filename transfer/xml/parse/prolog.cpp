#include "transfer/xml/parse/prolog.hpp"

#include <utility>

#include "transfer/xml/parse/event.hpp"

namespace shale::transfer::xml {
namespace {

// The position after the comment, instruction or literal at `at`, or else after one byte.
size_t skip_token(std::string_view text, size_t at) {
  constexpr std::pair<std::string_view, std::string_view> brackets[] = {
      {"<!--", "-->"}, {"<?", "?>"}, {"\"", "\""}, {"'", "'"}};
  for (const auto& [open, close] : brackets) {
    if (!text.substr(at).starts_with(open)) continue;
    const size_t end = text.find(close, at + open.size());
    return end == std::string_view::npos ? text.size() : end + close.size();
  }
  return at + 1;
}

}  // namespace

std::string_view declaration_in(std::string_view text) {
  const bool declared = text.size() > 5 && text.starts_with("<?xml") && is_blank(text.substr(5, 1));
  return declared ? text.substr(0, skip_token(text, 0)) : "";
}

std::string_view declared_encoding(std::string_view text) {
  const std::string_view declaration = declaration_in(text);
  const size_t open = declaration.find_first_of("\"'", declaration.find("encoding"));
  if (open == std::string_view::npos) return {};
  const std::string_view rest = declaration.substr(open + 1);
  return rest.substr(0, rest.find(declaration[open]));
}

std::string_view doctype_in(std::string_view text) {
  size_t start = 0;
  while (start < text.size() && !text.substr(start).starts_with("<!DOCTYPE")) {
    start = skip_token(text, start);
  }
  bool in_subset = false;
  for (size_t at = start; at < text.size(); at = skip_token(text, at)) {
    if (text[at] == '[' || text[at] == ']') in_subset = text[at] == '[';
    if (text[at] == '>' && !in_subset) return text.substr(start, at + 1 - start);
  }
  return {};
}

}  // namespace shale::transfer::xml
