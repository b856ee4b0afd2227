#pragma once

#include <iconv.h>

#include <cstdint>
#include <string>
#include <string_view>

#include "transfer/io/input.hpp"

namespace shale::transfer {

// A window on an Input's text, in UTF-8. The text's encoding is that of its byte-order mark, else
// the one given, else UTF-16 if it looks so, else UTF-8. Bytes that mean nothing in the encoding
// come out as invalid UTF-8, for which a reader refuses the one record.
class TextInput {
 public:
  // Throws if no encoding is given and the start of the text is in some code page.
  TextInput(Input& input, const std::string& encoding);
  TextInput(const TextInput&) = delete;
  TextInput& operator=(const TextInput&) = delete;
  ~TextInput();

  const std::string& name() const { return input_.name(); }
  // What has been read and not consumed. Valid until extend().
  std::string_view window() const { return std::string_view(text_).substr(start_); }
  // Whether the window reaches the end of the text.
  bool is_complete() const { return complete_; }
  // At least doubles the window, unless the text ends.
  void extend();
  void consume(size_t bytes);
  // The line on which the window starts, from 1.
  uint64_t line() const { return line_; }

 private:
  void decode();
  void refuse_code_page() const;

  Input& input_;
  iconv_t converter_ = nullptr;  // null for UTF-8
  size_t unit_bytes_ = 1;
  std::string undecoded_;
  std::string text_;
  size_t start_ = 0;
  uint64_t line_ = 1;
  bool complete_ = false;
  bool after_return_ = false;  // a CRLF may be consumed in two steps
};

struct UnicodeForm {
  std::string_view mark;
  const char* name;
  size_t unit_bytes;
};

// What a text's first four bytes show, or else UTF-8 with no mark.
// Without a mark, UTF-16 shows by the NUL in each of its first, ASCII, characters.
UnicodeForm unicode_form_of(std::string_view start);

// The start of an Input's text in UTF-8, roughly, for telling its format. Consumes nothing.
std::string text_sample(Input& input);

// How many line ends (LF, CRLF or CR) the text holds.
uint64_t count_line_ends(std::string_view text);

// Why a record with invalid UTF-8 is refused.
constexpr const char* not_utf8 =
    "the text is not valid in the file's encoding; if that is not UTF-8, name it with --encoding, "
    "as in --encoding windows-1252";

}  // namespace shale::transfer
