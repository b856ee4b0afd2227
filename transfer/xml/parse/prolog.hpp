#pragma once

// Finds the parts of a document's start that are kept as they were written. libxml2 has no way to
// give them back: it replaces parameter entities by what they stand for. Each function takes the
// text from the first byte on, and returns a view into it, or an empty one.

#include <string_view>

namespace shale::transfer::xml {

std::string_view declaration_in(std::string_view text);
std::string_view declared_encoding(std::string_view text);
// The text must be well formed up to the DOCTYPE's end.
std::string_view doctype_in(std::string_view text);

}  // namespace shale::transfer::xml
