#pragma once

// Cuts a connection's bytes into messages. It touches no socket:
//
//   while (!(frame = framer.next())) framer.received(read_into(framer.space()));

#include <array>
#include <cstdlib>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <string_view>

#include "protocol/message.hpp"

namespace shale::protocol {

// Length, request id, the id answered, and opcode: four little-endian int32s.
constexpr size_t header_bytes = 16;

// The peer's bytes cannot be trusted to be messages any more: the connection must be closed.
struct BrokenFraming : std::runtime_error {
  using std::runtime_error::runtime_error;
};

struct SharedBytes {
  std::string_view view;
  std::shared_ptr<const void> owner;
};

// Room for `expected` bytes that grows only as it is filled, so that a length which a peer merely
// claims reserves next to nothing.
class GrowingBuffer {
 public:
  explicit GrowingBuffer(size_t expected) : expected_(expected) {}

  bool full() const { return size_ == expected_; }
  size_t capacity() const { return capacity_; }
  size_t missing() const { return expected_ - size_; }
  // Empty only when full.
  std::span<char> space();
  void filled(size_t count) { size_ += count; }
  // The buffer must not be used afterwards.
  SharedBytes finish();

 private:
  struct Free {
    void operator()(char* bytes) const { std::free(bytes); }
  };

  std::unique_ptr<char, Free> bytes_;  // from realloc, which moves large blocks without copying
  size_t size_ = 0;
  size_t capacity_ = 0;
  size_t expected_;
};

class Framer {
 public:
  explicit Framer(size_t max_bytes = max_message_bytes) : max_bytes_(max_bytes) {}

  // The next whole message, header included, if it has arrived. Throws BrokenFraming.
  std::optional<SharedBytes> next();
  // Where to read to, once next() has returned nothing. Never empty.
  std::span<char> space();
  void received(size_t count);

  // Whether a part of a message has arrived.
  bool is_midway() const { return message_ || end_ > begin_ || unwanted_ > 0; }
  // The memory that it takes.
  size_t held() const { return message_ ? message_->capacity() : 0; }
  // Returns what has arrived of a message that holds memory, and drops the rest as it comes.
  SharedBytes abandon();

 private:
  const size_t max_bytes_;
  // Most commands arrive whole in one read into here. It is all that an idle connection holds.
  std::array<char, 4096> staging_;
  size_t begin_ = 0;
  size_t end_ = 0;
  std::optional<GrowingBuffer> message_;  // once its length is known
  size_t unwanted_ = 0;
};

}  // namespace shale::protocol
