#pragma once

#include <iconv.h>

#include <functional>
#include <string>
#include <string_view>

#include "transfer/io/input.hpp"

namespace shale::transfer::xml {

// Fills the buffer, and returns less than `size` only at the end.
using ReadBytes = std::function<size_t(char* buffer, size_t size)>;

// What these read must outlive the result.
ReadBytes bytes_of(Input& input);
ReadBytes bytes_of(std::string_view text);

// The text of an XML file as UTF-8, with "\n" for every line end and a declaration that says UTF-8.
// The file's encoding is what its first bytes show, else `encoding`, else what it declares, else
// UTF-8. libxml2 could decode too, but the DOCTYPE is kept as text, and its streaming parser leaves
// "\r\n" in CDATA sections.
class Source {
 public:
  Source(ReadBytes read, std::string name, const std::string& encoding, bool blanks_first);
  Source(const Source&) = delete;
  Source& operator=(const Source&) = delete;
  ~Source();

  // The text through the next tag, or `limit` bytes of it. Empty at the end. Valid until the next
  // call. Throws, with the line, on reaching bytes that are not in the encoding.
  std::string_view next(size_t limit);

 private:
  bool read_more();
  void decode();
  void unify_line_ends();

  ReadBytes read_;
  std::string name_;
  std::string encoding_;
  iconv_t converter_;
  std::string raw_;
  std::string text_;
  size_t position_ = 0;
  uint64_t line_ = 1;  // at the end of text_
  bool after_return_ = false;
};

}  // namespace shale::transfer::xml
