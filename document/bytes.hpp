#pragma once

// Fixed-width integers in byte strings. BSON and MongoDB's wire protocol are little-endian;
// PostgreSQL's binary formats and ordered keys are big-endian.

#include <bit>
#include <cstdint>
#include <cstring>
#include <string>

namespace shale::document {

static_assert(std::endian::native == std::endian::little);

template <typename T>
T load_little(const char* bytes) {
  T value;
  std::memcpy(&value, bytes, sizeof value);
  return value;
}

template <typename T>
void store_little(char* bytes, T value) {
  std::memcpy(bytes, &value, sizeof value);
}

template <typename T>
void append_little(std::string& out, T value) {
  out.append(reinterpret_cast<const char*>(&value), sizeof value);
}

template <typename T>
T reverse_bytes(T value) {
  if constexpr (sizeof(T) == 2) {
    return std::bit_cast<T>(__builtin_bswap16(std::bit_cast<uint16_t>(value)));
  } else if constexpr (sizeof(T) == 4) {
    return std::bit_cast<T>(__builtin_bswap32(std::bit_cast<uint32_t>(value)));
  } else {
    return std::bit_cast<T>(__builtin_bswap64(std::bit_cast<uint64_t>(value)));
  }
}

template <typename T>
T load_big(const char* bytes) {
  return reverse_bytes(load_little<T>(bytes));
}

template <typename T>
void append_big(std::string& out, T value) {
  append_little(out, reverse_bytes(value));
}

}  // namespace shale::document
