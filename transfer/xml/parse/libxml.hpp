#pragma once

// Ownership and strings at the border to libxml2.

#include <libxml/tree.h>

#include <memory>
#include <string>
#include <string_view>

namespace shale::transfer::xml {

template <auto Free>
struct FreeWith {
  template <typename T>
  void operator()(T* pointer) const {
    Free(pointer);
  }
};

template <typename T, auto Free>
using Owned = std::unique_ptr<T, FreeWith<Free>>;

inline void free_string(void* text) {
  xmlFree(text);
}

using OwnedString = Owned<xmlChar, free_string>;
using OwnedTree = Owned<xmlDoc, xmlFreeDoc>;

// Empty for null.
inline std::string_view view(const xmlChar* text) {
  return text ? reinterpret_cast<const char*>(text) : "";
}

inline const xmlChar* chars(const std::string& text) {
  return reinterpret_cast<const xmlChar*>(text.c_str());
}

}  // namespace shale::transfer::xml
