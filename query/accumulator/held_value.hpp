#pragma once

#include <string>

#include "document/vocabulary.hpp"

namespace shale::query::accumulator {

// A copy of one value that is often replaced. Unlike a Value, it reuses its buffer.
class HeldValue {
 public:
  void assign(ValueView value) {
    type_ = value.type();
    bytes_.assign(value.bytes());
  }

  ValueView view() const { return {type_, bytes_}; }
  size_t capacity() const { return bytes_.capacity(); }

 private:
  Type type_ = Type::missing;
  std::string bytes_;
};

}  // namespace shale::query::accumulator
