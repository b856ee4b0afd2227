#pragma once

#include <cstdio>
#include <string_view>

namespace shale::transfer::xml {

// Bytes that are written once and then read once, in a nameless file in TMPDIR.
class Spool {
 public:
  Spool();
  Spool(const Spool&) = delete;
  Spool& operator=(const Spool&) = delete;
  ~Spool();

  void write(std::string_view bytes);
  // Ends the writing.
  void rewind();
  // Returns less than `size` only at the end.
  size_t read(char* buffer, size_t size);

 private:
  std::FILE* file_ = nullptr;
};

}  // namespace shale::transfer::xml
