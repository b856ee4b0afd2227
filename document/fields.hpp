#pragma once

#include <string_view>

#include "document/builder.hpp"

namespace shale::document {

// Adds the fields in their order, but for those with this key.
inline DocBuilder& add_all_except(DocBuilder& builder, DocView fields, std::string_view key) {
  for (const Element field : fields) {
    if (field.key != key) builder.add(field);
  }
  return builder;
}

}  // namespace shale::document
