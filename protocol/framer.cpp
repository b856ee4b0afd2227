#include "protocol/framer.hpp"

#include <algorithm>
#include <cstring>
#include <new>

namespace shale::protocol {

std::span<char> GrowingBuffer::space() {
  constexpr size_t first_capacity = size_t{64} * 1024;
  if (size_ == capacity_ && !full()) {
    const size_t capacity = std::min(expected_, std::max(first_capacity, capacity_ * 4));
    char* old = bytes_.release();
    char* grown = static_cast<char*>(std::realloc(old, capacity));
    bytes_.reset(grown != nullptr ? grown : old);
    if (grown == nullptr) throw std::bad_alloc();
    capacity_ = capacity;
  }
  return {bytes_.get() + size_, capacity_ - size_};
}

SharedBytes GrowingBuffer::finish() {
  const std::string_view view(bytes_.get(), size_);
  return {view, std::move(bytes_)};
}

std::optional<SharedBytes> Framer::next() {
  if (!message_) {
    if (end_ - begin_ < sizeof(uint32_t)) return std::nullopt;
    const size_t length = document::load_little<uint32_t>(&staging_[begin_]);
    if (length < header_bytes || length > max_bytes_) {
      throw BrokenFraming(fmt::format("a message's length is {}, not between {} and {}", length,
                                      header_bytes, max_bytes_));
    }
    const size_t count = std::min(length, end_ - begin_);
    std::memcpy(message_.emplace(length).space().data(), &staging_[begin_], count);
    message_->filled(count);
    begin_ += count;
  }
  if (!message_->full()) return std::nullopt;
  SharedBytes whole = message_->finish();
  message_.reset();
  return whole;
}

std::span<char> Framer::space() {
  if (message_) return message_->space();
  if (unwanted_ > 0) return std::span(staging_).first(std::min(unwanted_, staging_.size()));
  std::memmove(staging_.data(), staging_.data() + begin_, end_ - begin_);
  end_ -= begin_;
  begin_ = 0;
  return std::span(staging_).subspan(end_);
}

void Framer::received(size_t count) {
  if (message_) {
    message_->filled(count);
  } else if (unwanted_ > 0) {
    unwanted_ -= count;
  } else {
    end_ += count;
  }
}

SharedBytes Framer::abandon() {
  unwanted_ = message_->missing();
  SharedBytes start = message_->finish();
  message_.reset();
  return start;
}

}  // namespace shale::protocol
