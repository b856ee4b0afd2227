#include "transfer/io/input.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <vector>

#include "document/vocabulary.hpp"
#include "transfer/io/progress.hpp"
#include "transfer/io/stop.hpp"

namespace shale::transfer {
namespace {

constexpr std::string_view gzip_magic = "\x1f\x8b\x08";

}  // namespace

class InputFile {
 public:
  explicit InputFile(const std::string& path)
      : name(path == "-" ? "standard input" : path),
        is_standard(path == "-"),
        descriptor_(is_standard ? STDIN_FILENO : open(path.c_str(), O_RDONLY | O_CLOEXEC)),
        progress_(name, Progress::Unit::bytes, size()) {
    if (descriptor_ < 0) fail(code::operation_failed, "cannot open {}: {}", name, strerror(errno));
  }
  ~InputFile() {
    if (!is_standard) close(descriptor_);
  }

  size_t read(char* buffer, size_t size) {
    size_t filled = 0;
    while (filled < size && !ended_) {
      check_for_stop();
      const ssize_t count = ::read(descriptor_, buffer + filled, size - filled);
      if (count < 0 && errno == EINTR) continue;
      if (count < 0) fail(code::operation_failed, "cannot read {}: {}", name, strerror(errno));
      ended_ = count == 0;
      filled += count;
    }
    progress_.advance(filled);
    return filled;
  }

  const std::string name;
  const bool is_standard;

 private:
  std::optional<uint64_t> size() const {
    struct stat status {};
    if (descriptor_ < 0 || fstat(descriptor_, &status) != 0 || !S_ISREG(status.st_mode)) return {};
    return status.st_size;
  }

  int descriptor_;
  Progress progress_;
  bool ended_ = false;
};

class Input::Source {
 public:
  explicit Source(const std::string& path) : file(path) {
    refill();
    // The length that starts a BSON file can spell the magic number.
    is_gzip_ = pending().starts_with(gzip_magic) && !path.ends_with(".bson");
    if (is_gzip_ && inflateInit2(&stream_, MAX_WBITS + 16) != Z_OK) throw std::bad_alloc();
  }
  ~Source() {
    if (is_gzip_) inflateEnd(&stream_);
  }

  size_t read(char* buffer, size_t size) {
    size_t filled = 0;
    while (filled < size) {
      if (pending().empty()) refill();
      if (pending().empty() && !in_member_) break;
      filled +=
          is_gzip_ ? unpack(buffer + filled, size - filled) : copy(buffer + filled, size - filled);
    }
    return filled;
  }

  InputFile file;

 private:
  std::string_view pending() const {
    return {reinterpret_cast<const char*>(stream_.next_in), stream_.avail_in};
  }

  void refill() {
    stream_.avail_in = file.read(raw_.data(), raw_.size());
    stream_.next_in = reinterpret_cast<Bytef*>(raw_.data());
  }

  size_t copy(char* buffer, size_t size) {
    const size_t count = pending().copy(buffer, size);
    stream_.next_in += count;
    stream_.avail_in -= count;
    return count;
  }

  // A gzip file is any number of members, one after another.
  size_t unpack(char* buffer, size_t size) {
    const uInt room = std::min<size_t>(size, 1U << 30);
    stream_.next_out = reinterpret_cast<Bytef*>(buffer);
    stream_.avail_out = room;
    const int status = inflate(&stream_, Z_NO_FLUSH);
    in_member_ = status != Z_STREAM_END;
    if (status == Z_STREAM_END) {
      inflateReset(&stream_);
    } else if (status != Z_OK) {
      fail(code::failed_to_parse, "cannot unpack {}: {}", file.name,
           stream_.msg != nullptr ? stream_.msg : "the gzip data is cut short");
    }
    return room - stream_.avail_out;
  }

  std::vector<char> raw_ = std::vector<char>(size_t{128} * 1024);
  z_stream stream_{};  // its input is what is left of raw_, gzip or not
  bool is_gzip_ = false;
  bool in_member_ = false;
};

Input::Input(const std::string& path) : source_(std::make_unique<Source>(path)) {}

Input::~Input() = default;

const std::string& Input::name() const {
  return source_->file.name;
}

bool Input::is_standard_input() const {
  return source_->file.is_standard;
}

size_t Input::read(char* buffer, size_t size) {
  const size_t count = peeked_.copy(buffer, size, peeked_start_);
  peeked_start_ += count;
  return count + source_->read(buffer + count, size - count);
}

std::string_view Input::peek(size_t size) {
  peeked_.erase(0, std::exchange(peeked_start_, 0));
  if (const size_t held = peeked_.size(); held < size) {
    peeked_.resize(size);
    peeked_.resize(held + source_->read(peeked_.data() + held, size - held));
  }
  return std::string_view(peeked_).substr(0, size);
}

}  // namespace shale::transfer
