#pragma once

// A document as an element, and back, bit for bit. The marks are attributes in marks_namespace:
//   type   what is no string, subdocument with fields or array with elements; see spelling.hpp
//   array  on the only element of an array; longer arrays are repeated elements
//   key    the key, where it is no XML name and the element is called "field"

#include <string>

#include "document/vocabulary.hpp"
#include "transfer/xml/records/scanner.hpp"

namespace shale::transfer::xml {

// Whether this is a name without a prefix.
bool is_xml_name(std::string_view name);

// The marks get the prefix "shale".
void append_exported(std::string& out, std::string_view name, DocView document);
// Throws BadRecord.
Document read_exported(const Record& record);

}  // namespace shale::transfer::xml
