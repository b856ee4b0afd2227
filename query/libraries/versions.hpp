#pragma once

// The libraries that index keys depend on, as this process has loaded them.

#include <string>
#include <string_view>
#include <vector>

#include "document/vocabulary.hpp"

namespace shale::query {

struct KeyLibrary {
  std::string_view name;
  // Equal versions give equal keys. Different ones often do too.
  std::string version;
};

std::vector<KeyLibrary> key_libraries();

// The names of those that the keys of this index may depend on. `spec` is as it is stored.
std::vector<std::string_view> libraries_of_index(DocView spec);

}  // namespace shale::query
