#pragma once

// Strings as code points. Text that is not UTF-8 is never read out of bounds: a character is any
// byte and the continuation bytes that follow it.

#include <algorithm>
#include <string_view>

#include "document/utf8.hpp"

namespace shale::query::expression {

using document::is_continuation;

constexpr size_t npos = std::string_view::npos;

inline size_t count_characters(std::string_view text) {
  return text.size() - std::count_if(text.begin(), text.end(), is_continuation);
}

// The byte that is `count` characters after the byte `from`, or the end of the text.
inline size_t skip_characters(std::string_view text, size_t from, size_t count) {
  for (; count > 0 && from < text.size(); --count) {
    ++from;
    while (from < text.size() && is_continuation(text[from])) ++from;
  }
  return from;
}

}  // namespace shale::query::expression
