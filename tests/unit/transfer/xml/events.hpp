#pragma once

#include <string>

#include "tests/unit/support/values.hpp"
#include "transfer/xml/parse/reader.hpp"

namespace shale::transfer::xml {

// `text` must outlive the reader.
inline Reader reader_of(std::string_view text) {
  return {bytes_of(text), {.name = "test"}};
}

}  // namespace shale::transfer::xml
