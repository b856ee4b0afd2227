#include "transfer/xml/parse/prolog.hpp"

#include <utility>

#include "transfer/xml/parse/event.hpp"

namespace shale::transfer::xml {

std::string_view declaration_in(std::string_view text) {
  const bool declared = text.size() > 5 && text.starts_with("<?xml") && is_blank(text.substr(5, 1));
  const size_t end = declared ? text.find("?>") : std::string_view::npos;
  return end == std::string_view::npos ? "" : text.substr(0, end + 2);
}

std::string_view declared_encoding(std::string_view text) {
  const std::string_view declaration = declaration_in(text);
  const size_t open = declaration.find_first_of("\"'", declaration.find("encoding"));
  if (open == std::string_view::npos) return {};
  const std::string_view rest = declaration.substr(open + 1);
  return rest.substr(0, rest.find(declaration[open]));
}

void Prolog::take(std::span<char> text) {
  for (char& letter : text) {
    if (ended_) return;
    text_ += letter;
    if (closer_.empty()) {
      follow_markup(letter);
    } else if (std::string_view(text_).substr(opened_at_).ends_with(closer_)) {
      closer_ = {};
    } else if (in_subset_ && closer_.size() > 1 &&
               (letter == '"' || letter == '\'' || letter == ']')) {
      letter = ' ';
    }
  }
}

void Prolog::follow_markup(char letter) {
  constexpr std::string_view keyword = "<!DOCTYPE";
  constexpr std::pair<std::string_view, std::string_view> brackets[] = {
      {"<!--", "-->"}, {"<?", "?>"}, {"\"", "\""}, {"'", "'"}};
  for (const auto& [opener, closer] : brackets) {
    if (!text_.ends_with(opener)) continue;
    closer_ = closer;
    opened_at_ = text_.size();
    return;
  }
  if (letter == '[' || letter == ']') in_subset_ = letter == '[';
  if (in_subset_) return;
  if (text_.ends_with(keyword)) doctype_start_ = text_.size() - keyword.size();
  if (letter == '>') doctype_end_ = text_.size();
  const bool starts_root = text_.size() > 1 && text_.end()[-2] == '<' && letter != '!';
  ended_ = starts_root || letter == '>';
}

std::string_view Prolog::doctype() const {
  if (doctype_end_ <= doctype_start_) return {};
  return std::string_view(text_).substr(doctype_start_, doctype_end_ - doctype_start_);
}

}  // namespace shale::transfer::xml
