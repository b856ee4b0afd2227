#pragma once

namespace shale::document {

// Whether a byte of UTF-8 lies inside a character, after its first.
inline bool is_continuation(char byte) {
  return (byte & 0xC0) == 0x80;
}

}  // namespace shale::document
