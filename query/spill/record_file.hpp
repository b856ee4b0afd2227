#pragma once

// A temporary file of (key, document) records. It is unlinked from the start, so it goes with its
// last owner, also after a crash.

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "query/context.hpp"

namespace shale::query {

// In memory and on disk alike: the key's length in four bytes, the key, the document.
class RecordView {
 public:
  explicit RecordView(const char* data) : data_(data) {}

  static size_t size_of(std::string_view key, DocView document) {
    return sizeof(uint32_t) + key.size() + document.size();
  }
  // `out` has room for size_of(key, document) bytes.
  static RecordView write(char* out, std::string_view key, DocView document);

  std::string_view key() const {
    return {data_ + sizeof(uint32_t), document::load_little<uint32_t>(data_)};
  }
  DocView document() const { return DocView(key().data() + key().size()); }

 private:
  const char* data_;
};

class RecordFile {
 public:
  // Throws if the policy forbids the use of disk. `user` names the operation in that error.
  RecordFile(const SpillPolicy& policy, std::string_view user);
  RecordFile(const RecordFile&) = delete;
  RecordFile& operator=(const RecordFile&) = delete;
  ~RecordFile();

  void append(std::string_view key, DocView document);
  // Makes what was appended readable, and returns the offset of its end.
  uint64_t flush();
  void read(uint64_t offset, char* out, size_t size) const;

 private:
  int descriptor_;
  uint64_t written_ = 0;
  std::string pending_;
};

// Reads the records between two offsets that flush() returned.
class RecordReader {
 public:
  RecordReader(std::shared_ptr<const RecordFile> file, uint64_t begin, uint64_t end)
      : file_(std::move(file)), offset_(begin), end_(end) {}

  // Moves to the next record, or at first to the first. False at the end.
  bool advance();
  // Valid until the next advance().
  RecordView record() const { return RecordView(buffer_.data() + position_); }

 private:
  // Has at least `size` bytes in the buffer from position_ on.
  void require(size_t size);

  std::shared_ptr<const RecordFile> file_;
  uint64_t offset_;
  uint64_t end_;
  std::string buffer_;
  size_t position_ = 0;
  size_t record_size_ = 0;
};

}  // namespace shale::query
