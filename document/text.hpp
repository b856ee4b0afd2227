#pragma once

// BSON as text.

#include <string>
#include <string_view>

#include "document/value.hpp"

namespace shale::document {

// Reads Extended JSON, canonical, relaxed or legacy. Throws FailedToParse. Not for users' arrays:
// libbson gives a $code or $dbPointer element an uninitialised key.
Document from_json(std::string_view json);
// Canonical Extended JSON, which keeps every type.
std::string to_json(DocView document);

// The notation of MongoDB's error messages, { a: 1, b: "x" }, cut short where it is long.
std::string describe(ValueView value);
inline std::string describe(DocView document) {
  return describe(document.as_value());
}

// Two lower-case digits a byte.
std::string to_hex(std::string_view bytes);

}  // namespace shale::document
