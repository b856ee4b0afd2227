#pragma once

#include <string>
#include <vector>

#include "transfer/csv/records.hpp"
#include "transfer/io/text_input.hpp"

namespace shale::transfer::csv {

struct Header {
  char delimiter;
  std::vector<std::string> names;  // empty where a column has none
  uint64_t line = 0;
};

// Finds the delimiter and the header from the first rows, and consumes the text up to the data. It
// reports the lines that it skips. Throws Error, naming the flag to give, where it cannot tell.
Header read_header(TextInput& text, const ReadOptions& options, char usual_delimiter);

}  // namespace shale::transfer::csv
