#pragma once

// The parts of a document's start that are kept as they were written. libxml2 has no way to give
// them back: it replaces parameter entities by what they stand for.

#include <span>
#include <string>
#include <string_view>

namespace shale::transfer::xml {

// These take the text from the first byte on, and return a view into it, or an empty one.
std::string_view declaration_in(std::string_view text);
std::string_view declared_encoding(std::string_view text);

// Follows the text on its way to the parser, up to the DOCTYPE's end or the root element.
class Prolog {
 public:
  // Changes quotes and brackets in the internal subset's comments and instructions to spaces. The
  // streaming parser would be misled by them when it looks for the subset's end.
  void take(std::span<char> text);

  std::string_view declaration() const { return declaration_in(text_); }
  // Right only if the parser found it well formed.
  std::string_view doctype() const;

 private:
  void follow_markup(char letter);

  std::string text_;
  bool ended_ = false;
  bool in_subset_ = false;
  std::string_view closer_;  // of the comment, instruction or literal that is open
  size_t opened_at_ = 0;
  size_t doctype_start_ = std::string::npos;
  size_t doctype_end_ = 0;
};

}  // namespace shale::transfer::xml
