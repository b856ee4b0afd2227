#pragma once

#include <atomic>
#include <cstddef>
#include <utility>

namespace shale::server {

// Bounds what all connections hold in messages and in replies that are yet to be sent. Thread-safe.
class MessageMemory {
 public:
  // Anything this small is always let through, and is not counted.
  static constexpr size_t free_bytes = size_t{64} * 1024;

  // One connection's part.
  class Share {
   public:
    explicit Share(MessageMemory& memory) : memory_(memory) {}
    Share(const Share&) = delete;
    ~Share() { resize(0); }

    // False, with nothing held, if there is no room for so much.
    bool resize(size_t bytes) {
      if (bytes <= free_bytes) bytes = 0;
      if (bytes == held_) return true;
      const size_t before = std::exchange(held_, bytes);
      if ((memory_.used_ += bytes - before) <= memory_.limit_ || bytes < before) return true;
      memory_.used_ -= std::exchange(held_, 0);
      return false;
    }

   private:
    MessageMemory& memory_;
    size_t held_ = 0;
  };

  explicit MessageMemory(size_t limit) : limit_(limit) {}

  size_t used() const { return used_; }
  bool is_scarce() const { return used_ > limit_ / 2; }

 private:
  const size_t limit_;
  std::atomic<size_t> used_ = 0;
};

}  // namespace shale::server
