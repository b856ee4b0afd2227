#pragma once

// Binary data as text, in the formats of $convert. Both directions throw ConversionFailure.

#include <optional>
#include <string>
#include <string_view>

#include "document/view.hpp"

namespace shale::query::expression {

// `automatic` writes a UUID as one and all else as base64, and cannot be read.
enum class BinaryFormat { automatic, base64, base64url, hex, utf8, uuid };

std::optional<BinaryFormat> binary_format_named(std::string_view name);

std::string binary_to_text(document::Binary binary, BinaryFormat format);
std::string text_to_bytes(std::string_view text, BinaryFormat format);

}  // namespace shale::query::expression
