#pragma once

#include <string>
#include <vector>

#include "transfer/xml/parse/reader.hpp"
#include "transfer/xml/store/library.hpp"

namespace shale::transfer::xml {

struct PutOptions {
  std::string name;    // empty for the file's
  std::string schema;  // a file to validate by, in place of those that the document names
  bool replace = false;
  ReadOptions reading = {.validate = true};
};

struct PutResult {
  StoredDocument document;
  std::vector<std::string> caveats;
};

// Stores an XML file, or the schema that a *.dtd file amounts to. The file is read once, which
// validates it, numbers its nodes and matches the registered paths. The results wait in a temporary
// file, so the server gets nothing of a document that is refused.
PutResult put(Library& library, const std::string& path, const PutOptions& options);

}  // namespace shale::transfer::xml
