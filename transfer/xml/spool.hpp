#pragma once

#include <cstdio>
#include <functional>
#include <string_view>

#include "document/view.hpp"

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
  // Reads all of it, which must be BSON documents, from the start.
  void for_each_document(const std::function<void(document::DocView)>& use);

 private:
  std::FILE* file_ = nullptr;
};

}  // namespace shale::transfer::xml
