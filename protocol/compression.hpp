#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "protocol/framer.hpp"

namespace shale::protocol {

// The numbers are those of OP_COMPRESSED.
enum class Compressor : uint8_t { noop = 0, snappy = 1, zlib = 2, zstd = 3 };

// By the name that a handshake offers it under.
std::optional<Compressor> compressor_named(std::string_view name);

std::string compress(Compressor compressor, std::string_view bytes);
// Throws BrokenFraming unless the compressor is known and the bytes expand to exactly `size`.
SharedBytes decompress(Compressor compressor, const SharedBytes& bytes, size_t size);

}  // namespace shale::protocol
