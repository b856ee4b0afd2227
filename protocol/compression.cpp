#include "protocol/compression.hpp"

#define ZLIB_CONST
#include <snappy.h>
#include <zlib.h>
#include <zstd.h>

#include <new>

namespace shale::protocol {
namespace {

// Replies are compressed as they are sent, so speed counts for more than size.
constexpr int fastest_level = 1;

[[noreturn]] void fail_to_expand() {
  throw BrokenFraming("a compressed message does not expand to the size that it states");
}

// `step` fills some of the space it is given, says how much, and returns whether the input ended.
// The byte of room past `size` lets it reach that end, and shows when there is too much.
template <typename Step>
SharedBytes expand(size_t size, Step step) {
  GrowingBuffer buffer(size + 1);
  for (bool ended = false; !ended;) {
    size_t count = 0;
    ended = step(buffer.space(), count);
    buffer.filled(count);
    if (buffer.full()) fail_to_expand();
  }
  return buffer.finish();
}

SharedBytes expand_zlib(std::string_view bytes, size_t size) {
  z_stream stream{};
  if (inflateInit(&stream) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> cleanup(&stream, inflateEnd);
  stream.next_in = reinterpret_cast<const Bytef*>(bytes.data());
  stream.avail_in = bytes.size();
  return expand(size, [&](std::span<char> space, size_t& count) {
    stream.next_out = reinterpret_cast<Bytef*>(space.data());
    stream.avail_out = space.size();
    const int status = inflate(&stream, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END) fail_to_expand();
    count = space.size() - stream.avail_out;
    return status == Z_STREAM_END;
  });
}

SharedBytes expand_zstd(std::string_view bytes, size_t size) {
  // A frame's header names the window to allocate. Only zstd's "ultra" levels go past 8 MiB.
  constexpr int largest_window_log = 23;
  const std::unique_ptr<ZSTD_DCtx, size_t (*)(ZSTD_DCtx*)> stream(ZSTD_createDCtx(), ZSTD_freeDCtx);
  if (!stream) throw std::bad_alloc();
  ZSTD_DCtx_setParameter(stream.get(), ZSTD_d_windowLogMax, largest_window_log);
  ZSTD_inBuffer input{bytes.data(), bytes.size(), 0};
  return expand(size, [&](std::span<char> space, size_t& count) {
    ZSTD_outBuffer output{space.data(), space.size(), 0};
    const size_t awaited = ZSTD_decompressStream(stream.get(), &output, &input);
    const bool starved = awaited != 0 && input.pos == input.size && output.pos < output.size;
    if (ZSTD_isError(awaited) || starved) fail_to_expand();
    count = output.pos;
    return awaited == 0;
  });
}

SharedBytes expand_snappy(std::string_view bytes, size_t size) {
  // The validation allocates nothing, and shows that the stated length will really be filled.
  size_t stated = 0;
  if (!snappy::GetUncompressedLength(bytes.data(), bytes.size(), &stated) || stated != size ||
      !snappy::IsValidCompressedBuffer(bytes.data(), bytes.size())) {
    fail_to_expand();
  }
  const auto plain = std::make_shared<std::string>();
  snappy::Uncompress(bytes.data(), bytes.size(), plain.get());
  return {*plain, plain};
}

SharedBytes expand_any(Compressor compressor, const SharedBytes& bytes, size_t size) {
  switch (compressor) {
    case Compressor::noop: return bytes;
    case Compressor::snappy: return expand_snappy(bytes.view, size);
    case Compressor::zlib: return expand_zlib(bytes.view, size);
    case Compressor::zstd: return expand_zstd(bytes.view, size);
  }
  throw BrokenFraming("a message names an unknown compressor");
}

std::string compress_zlib(std::string_view bytes) {
  uLongf size = compressBound(bytes.size());
  std::string packed(size, '\0');
  if (compress2(reinterpret_cast<Bytef*>(packed.data()), &size,
                reinterpret_cast<const Bytef*>(bytes.data()), bytes.size(),
                fastest_level) != Z_OK) {
    throw std::bad_alloc();
  }
  packed.resize(size);
  return packed;
}

std::string compress_zstd(std::string_view bytes) {
  std::string packed(ZSTD_compressBound(bytes.size()), '\0');
  const size_t size =
      ZSTD_compress(packed.data(), packed.size(), bytes.data(), bytes.size(), fastest_level);
  if (ZSTD_isError(size)) throw std::bad_alloc();
  packed.resize(size);
  return packed;
}

std::string compress_snappy(std::string_view bytes) {
  std::string packed;
  snappy::Compress(bytes.data(), bytes.size(), &packed);
  return packed;
}

}  // namespace

std::optional<Compressor> compressor_named(std::string_view name) {
  if (name == "snappy") return Compressor::snappy;
  if (name == "zlib") return Compressor::zlib;
  if (name == "zstd") return Compressor::zstd;
  return std::nullopt;
}

std::string compress(Compressor compressor, std::string_view bytes) {
  switch (compressor) {
    case Compressor::snappy: return compress_snappy(bytes);
    case Compressor::zlib: return compress_zlib(bytes);
    case Compressor::zstd: return compress_zstd(bytes);
    case Compressor::noop: break;
  }
  return std::string(bytes);
}

SharedBytes decompress(Compressor compressor, const SharedBytes& bytes, size_t size) {
  SharedBytes plain = expand_any(compressor, bytes, size);
  if (plain.view.size() != size) fail_to_expand();
  return plain;
}

}  // namespace shale::protocol
