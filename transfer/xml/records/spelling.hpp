#pragma once

// Values other than plain strings as the text of an element, with the name of their type.

#include <string>
#include <string_view>

#include "document/vocabulary.hpp"

namespace shale::transfer::xml {

struct Spelling {
  std::string_view type;
  std::string text;
};

// Whether this is UTF-8 of characters that XML allows.
bool is_xml_text(std::string_view text);

// The most readable spelling that gives back the same bits. Any value has one.
Spelling spell(ValueView value);
// Throws BadRecord.
Value read_spelling(std::string_view type, std::string_view text);

}  // namespace shale::transfer::xml
