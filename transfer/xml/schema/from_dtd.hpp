#pragma once

#include <string>
#include <vector>

namespace shale::transfer::xml {

struct SchemaOfDtd {
  std::string text;
  // Where the schema accepts more than the DTD, because a schema describes one namespace.
  std::vector<std::string> caveats;
};

// The XML Schema that accepts the documents that the DTD in this file accepts. Its namespace is
// that of the first element, by the DTD's default for `xmlns` or `xmlns:prefix`. Entities have no
// counterpart and are left out. Throws if the DTD, or a part of it, cannot be read.
SchemaOfDtd schema_of_dtd(const std::string& path, const std::vector<std::string>& allowed = {});

}  // namespace shale::transfer::xml
