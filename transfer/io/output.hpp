#pragma once

#include <string>
#include <string_view>

struct gzFile_s;

namespace shale::transfer {

// A file, or standard output for "-". A name that ends in ".gz" is packed. A file gets its name in
// commit(), so a failure leaves no part of it, and leaves an older file of that name as it was.
// Failures throw Error.
class Output {
 public:
  explicit Output(const std::string& path);
  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;
  ~Output();

  void write(std::string_view bytes);
  // Call once, at the end.
  void commit();

 private:
  int open_descriptor(const std::string& path);
  [[noreturn]] void raise() const;

  std::string name_;
  std::string destination_;
  std::string temporary_;  // empty when writing in place, as to a pipe
  gzFile_s* file_ = nullptr;
};

}  // namespace shale::transfer
