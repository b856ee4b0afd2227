#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace shale::transfer {

// The bytes of a file, or of standard input for "-". Gzip is recognized by its content and
// unpacked. Failures throw Error, with the file's name in the message. Shows its progress on a
// terminal.
class Input {
 public:
  explicit Input(const std::string& path);
  ~Input();

  // The path, or "standard input".
  const std::string& name() const;
  bool is_standard_input() const;

  // Fills the buffer. Returns fewer bytes than `size` only at the end.
  size_t read(char* buffer, size_t size);
  // The next `size` bytes, fewer only at the end, which read() will return again. Valid until the
  // next call.
  std::string_view peek(size_t size);

 private:
  class Source;
  std::unique_ptr<Source> source_;
  std::string peeked_;
  size_t peeked_start_ = 0;
};

}  // namespace shale::transfer
